//! Materials, contact laws and the persistent contact network.

//! The HTML report of a folder of results ([`write_report`]), and plots as SVG: curves, scattered
//! points and density maps.
//!
//! A plot's text is left for the viewer to set, so drawing needs no fonts, and the same data always
//! gives the same bytes.
//!
//! ```
//! use granule_report::{Mark, Plot, to_svg};
//!
//! let fall = (0..=10).map(|step| 0.1 * f64::from(step)).map(|time| [time, 4.9 * time * time]);
//! let plot = Plot::new("Free fall", "time (s)", "distance (m)")
//!     .series(Mark::Line, "exact", fall)
//!     .series(Mark::Dots, "measured", [[0.5, 1.2], [1.0, 4.8]]);
//! let svg = to_svg(&[plot], 1)?;
//! assert!(svg.starts_with("<svg") && svg.contains("measured"));
//! # Ok::<(), granule_report::PlotError>(())
//! ```

mod axes;
mod density;
mod draw;
mod html;
mod plot;
mod ticks;

pub use draw::{PlotError, to_svg};
pub use html::{ErrorBars, ErrorBarsPage, Report, ReportError, write_report};
pub use plot::{Mark, Plot};

/** The tests run in one process, so that they share one browser. */

import "./report.test";
import "./screens.test";
import "./statistics.test";

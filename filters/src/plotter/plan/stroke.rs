//! What the planner works on.

use kurbo::Point;

/// Points that the pen joins, in millimetres. A single point is a dot.
pub type Stroke = Vec<Point>;

//! The names of those moves whose use changes the turn of others.

pub const PAIRS: &str = "pairs";
pub const REVERSE: &str = "reverse";
pub const UNRESTRICTED: &str = "unrestricted";
pub const DROP: &str = "drop";
pub const TILE: &str = "tile";
pub const LABEL: &str = "label";
pub const ROUND: &str = "narrow";

//! What tells the lines of a chart apart. Markers and dashes do so in black and white too.

/// From Okabe and Ito's palette for colour-blind readers.
const COLOURS: [(u8, u8, u8); 7] = [
    (0, 114, 178),
    (230, 159, 0),
    (0, 0, 0),
    (204, 121, 167),
    (0, 158, 115),
    (213, 94, 0),
    (86, 180, 233),
];

/// The pixels of a dash, and of the gap after it.
const DASHES: [Option<(i32, i32)>; 5] = [
    None,
    Some((12, 6)),
    Some((2, 4)),
    Some((6, 4)),
    Some((20, 4)),
];

#[derive(Clone, Copy)]
pub enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
}

impl Marker {
    /// Its corners around (0, 0), for this radius.
    pub fn outline(self, r: i32) -> Vec<(i32, i32)> {
        let (half, wide) = (r / 2, r + 1);
        match self {
            Self::Circle => vec![
                (-half, -r),
                (half, -r),
                (r, -half),
                (r, half),
                (half, r),
                (-half, r),
                (-r, half),
                (-r, -half),
            ],
            Self::Square => vec![(-r, -r), (r, -r), (r, r), (-r, r)],
            Self::Triangle => vec![(0, -wide - 1), (wide, r), (-wide, r)],
            Self::Diamond => vec![(-wide, 0), (0, -wide), (wide, 0), (0, wide)],
        }
    }

    pub fn in_pgfplots(self) -> &'static str {
        match self {
            Self::Circle => "*",
            Self::Square => "square*",
            Self::Triangle => "triangle*",
            Self::Diamond => "diamond*",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Style {
    pub colour: (u8, u8, u8),
    pub marker: Marker,
    pub dashes: Option<(i32, i32)>,
}

impl Style {
    /// The first twenty differ without their colours.
    pub fn nth(index: usize) -> Self {
        let marker = [
            Marker::Circle,
            Marker::Square,
            Marker::Triangle,
            Marker::Diamond,
        ][index % 4];
        Self {
            colour: COLOURS[index % COLOURS.len()],
            marker,
            dashes: DASHES[index % DASHES.len()],
        }
    }
}

//! Finds the connected regions of a picture.

use std::ops::Range;

use image::GrayImage;
use kurbo::Rect;

pub struct Region {
    pub class: u8,
    /// In pixels.
    pub area: u32,
    pub bounds: Rect,
}

pub struct Regions {
    pub regions: Vec<Region>,
    /// The pixels of each stretch of a row, as indexes into the picture, and their region.
    pub runs: Vec<(Range<usize>, usize)>,
}

struct Run {
    y: usize,
    columns: Range<usize>,
    class: u8,
    /// An earlier run of the same region, or this one.
    parent: usize,
}

impl Regions {
    /// Pixels of one class are connected if they share a side. Those of no class are left out.
    pub fn of(picture: &GrayImage, class_of: impl Fn(u8) -> Option<u8>) -> Self {
        let width = picture.width().max(1) as usize;
        let classes: [Option<u8>; 256] = std::array::from_fn(|value| class_of(value as u8));
        let (mut runs, mut above) = (Vec::<Run>::new(), 0..0);
        for (y, row) in picture.chunks(width).enumerate() {
            let (first, mut x) = (runs.len(), 0);
            while x < width {
                let columns = x..run_end(row, x, &classes);
                x = columns.end;
                let Some(class) = classes[usize::from(row[columns.start])] else { continue };
                let new = runs.len();
                runs.push(Run { y, columns: columns.clone(), class, parent: new });
                while !above.is_empty() && runs[above.start].columns.end <= columns.start {
                    above.start += 1;
                }
                for other in above.clone() {
                    if runs[other].columns.start >= columns.end {
                        break;
                    }
                    if runs[other].class == class {
                        let (a, b) = (root(&mut runs, other), root(&mut runs, new));
                        runs[a.max(b)].parent = a.min(b);
                    }
                }
            }
            above = first..runs.len();
        }
        Self::gather(runs, width)
    }

    fn gather(runs: Vec<Run>, width: usize) -> Self {
        let mut all = Self { regions: Vec::new(), runs: Vec::with_capacity(runs.len()) };
        for (index, Run { y, columns, class, parent }) in runs.into_iter().enumerate() {
            let bounds =
                Rect::new(columns.start as f64, y as f64, columns.end as f64, (y + 1) as f64);
            let number = if parent == index {
                all.regions.push(Region { class, area: 0, bounds });
                all.regions.len() - 1
            } else {
                all.runs[parent].1
            };
            let region = &mut all.regions[number];
            region.area += columns.len() as u32;
            region.bounds = region.bounds.union(bounds);
            all.runs.push((y * width + columns.start..y * width + columns.end, number));
        }
        all
    }
}

fn run_end(row: &[u8], start: usize, classes: &[Option<u8>; 256]) -> usize {
    /// Most of a page is plain, and is passed over this many pixels at a time.
    const STRIDE: usize = 32;
    let (class, mut x) = (classes[usize::from(row[start])], start + 1);
    while x < row.len() && classes[usize::from(row[x])] == class {
        let is_plain = x % STRIDE == 0
            && row.get(x..x + STRIDE).is_some_and(|next| *next == row[x - 1..x + STRIDE - 1]);
        x += if is_plain { STRIDE } else { 1 };
    }
    x
}

fn root(runs: &mut [Run], mut index: usize) -> usize {
    while runs[index].parent != index {
        runs[index].parent = runs[runs[index].parent].parent;
        index = runs[index].parent;
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arms_that_meet_lower_down_are_one_region_and_corners_do_not_join() {
        let picture = GrayImage::from_raw(5, 3, b"#.#.#####.....#".to_vec()).unwrap();
        let found = Regions::of(&picture, |pixel| (pixel == b'#').then_some(0)).regions;
        let found: Vec<_> = found.iter().map(|region| (region.area, region.bounds.x1)).collect();
        assert_eq!(found, [(6, 4.0), (1, 5.0), (1, 5.0)]);
    }
}

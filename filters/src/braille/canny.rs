//! Canny's edge detector: the ridges of the gradient, kept where they join a strong one.

use image::{GrayImage, ImageBuffer, Luma, imageops};

use crate::Error;
use crate::options::Options;

/// A step of less than this share of black to white is noise.
const FAINTEST_STEP: f32 = 0.04;

/// Whole grey levels would turn a blurred edge into a staircase of edges.
type Shades = ImageBuffer<Luma<f32>, Vec<f32>>;

pub struct Canny {
    /// The blur, in dots on the sheet.
    sigma: f32,
    /// Percentages of the strongest gradient.
    lower: f32,
    upper: f32,
}

impl Canny {
    pub fn from_options(options: &Options) -> Result<Self, Error> {
        let number = |name, most| options.number(name, 0.0..=most).map(Option::unwrap_or_default);
        Ok(Self {
            sigma: number("CannySigma", 10.0)?,
            lower: number("CannyLower", 100.0)?,
            upper: number("CannyUpper", 100.0)?,
        })
    }

    /// Whether each pixel, row by row, is on an edge.
    pub fn edges(&self, picture: &GrayImage, pixels_a_dot: f32) -> Vec<bool> {
        let sigma = (self.sigma * pixels_a_dot).max(1.0);
        let shade = |x, y| Luma([f32::from(picture[(x, y)].0[0]) / 255.0]);
        let shades = Shades::from_fn(picture.width(), picture.height(), shade);
        let ridges = ridges(&imageops::blur(&shades, sigma));
        let faintest = FAINTEST_STEP / (sigma * std::f32::consts::TAU.sqrt());
        let strongest = ridges.iter().copied().fold(0.0, f32::max);
        let least = |percent: f32| (strongest * percent / 100.0).max(faintest);
        let mut is_edge: Vec<bool> =
            ridges.iter().map(|&ridge| ridge >= least(self.upper)).collect();
        let mut found: Vec<usize> = (0..ridges.len()).filter(|&index| is_edge[index]).collect();
        let width = picture.width() as usize;
        // Ridges keep off the border, so every one has all its neighbours.
        while let Some(index) = found.pop() {
            for next in
                [index - width, index, index + width].into_iter().flat_map(|i| i - 1..=i + 1)
            {
                if !is_edge[next] && ridges[next] >= least(self.lower) {
                    is_edge[next] = true;
                    found.push(next);
                }
            }
        }
        is_edge
    }
}

/// The gradient's strength where it is greater than on either side, and else zero.
fn ridges(picture: &Shades) -> Vec<f32> {
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    let inner =
        || (1..height.saturating_sub(1)).flat_map(|y| (1..width - 1).map(move |x| y * width + x));
    let grey = |index: usize| picture.as_raw()[index];
    let sobel = |index: usize, along: usize, across: usize| {
        let side =
            |middle: usize| grey(middle - across) + 2.0 * grey(middle) + grey(middle + across);
        (side(index + along) - side(index - along)) / 8.0
    };
    let mut gradients = vec![(0.0, 0); width * height];
    for index in inner() {
        let (dx, dy) = (sobel(index, 1, width), sobel(index, width, 1));
        // The step to the neighbour that lies nearest the gradient's direction.
        let step = match dy.abs() / dx.abs() {
            ..0.414 => 1,
            2.414.. => width,
            _ if dx * dy > 0.0 => width + 1,
            _ => width - 1,
        };
        gradients[index] = (dx.hypot(dy), step);
    }
    let mut ridges = vec![0.0; width * height];
    for index in inner() {
        let (strength, step) = gradients[index];
        if strength > gradients[index - step].0 && strength >= gradients[index + step].0 {
            ridges[index] = strength;
        }
    }
    ridges
}

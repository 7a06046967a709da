//! A label's darkness and speed, from the PPD's options and from IPP's.

use platen_protocol::device_id::DeviceId;
use platen_protocol::label::setting::Setting;

use super::Options;
use crate::Error;

const NORMAL_DARKNESS: f64 = 6.0;
const DARKEST: f64 = 15.0;
/// The maker publishes no speeds. The five levels are taken to be 15, 25, 35, 45 and 55 mm/s.
const SLOWEST_MM_A_SECOND: f64 = 15.0;
const MM_A_SECOND_A_LEVEL: f64 = 10.0;
const FASTEST: f64 = 5.0;

impl Options {
    /// Like [`Self::text`], but `print-darkness` moves `Darkness` and `print-speed` sets `PrintSpeed`.
    pub fn label_setting(&self, name: &str, device: &DeviceId) -> Result<Option<String>, Error> {
        let text = self.text(name);
        let level = match name {
            "Darkness" => self.ipp_darkness(text, device)?,
            "PrintSpeed" => self.ipp_speed()?,
            _ => None,
        };
        Ok(level.map(|level| level.to_string()).or(text.map(str::to_owned)))
    }

    /// A percentage of the whole range, added to the darkness that the job would otherwise have.
    fn ipp_darkness(&self, own: Option<&str>, device: &DeviceId) -> Result<Option<f64>, Error> {
        let percent = self.number("print-darkness", -100..=100)?.filter(|percent| *percent != 0);
        let base = own.and_then(|level| level.parse().ok());
        let base = base.or(device.parsed(Setting::Darkness.name())).unwrap_or(NORMAL_DARKNESS);
        let level = |percent: i32| base + f64::from(percent) / 100.0 * (DARKEST - 1.0);
        Ok(percent.map(|percent| level(percent).round().clamp(1.0, DARKEST)))
    }

    /// Hundredths of a millimetre a second. Zero leaves the choice to the printer.
    fn ipp_speed(&self) -> Result<Option<f64>, Error> {
        let speed = self.number("print-speed", 0..=i32::MAX)?.filter(|speed| *speed != 0);
        let Some(mm_a_second) = speed.map(|speed| f64::from(speed) / 100.0) else {
            return Ok(None);
        };
        let level = ((mm_a_second - SLOWEST_MM_A_SECOND) / MM_A_SECOND_A_LEVEL).round() + 1.0;
        let nearest = level.clamp(1.0, FASTEST);
        if nearest != level {
            self.warn(format!(
                "print-speed asks for {mm_a_second} mm/s, which is outside the printer's range, so PrintSpeed={nearest} is used."
            ));
        }
        Ok(Some(nearest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ipps_scales_become_the_printers_levels() {
        let device = DeviceId::default().with("darkness", "8");
        for (given, name, expected) in [
            ("print-darkness=0", "Darkness", "Printer"),
            ("print-darkness=-15", "Darkness", "6"),
            ("print-darkness=50 Darkness=2", "Darkness", "9"),
            ("print-darkness=100", "Darkness", "15"),
            ("print-speed=0 PrintSpeed=4", "PrintSpeed", "4"),
            ("print-speed=2540 PrintSpeed=4", "PrintSpeed", "2"),
            ("print-speed=15240", "PrintSpeed", "5"),
        ] {
            let options = Options::for_test("label", given);
            assert_eq!(options.label_setting(name, &device).unwrap().unwrap(), expected, "{given}");
            assert_eq!(options.warnings().len(), usize::from(given.ends_with("15240")), "{given}");
        }
    }
}

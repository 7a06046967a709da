//! What "Print Test Page" sends, in CUPS's web interface and in desktops' printer settings.

use std::path::Path;

use platen::families::FAMILIES;

use crate::support::{Queue, Simulator};

const TEST_PAGE: &str = "/usr/share/cups/data/testprint";
/// Its title as each device that sets text makes it.
const TITLES: [(&str, &str); 2] = [("wheelwriter", "Printer test page"), ("braille", "⠠⠏⠗⠊⠝⠞⠑⠗")];

#[test]
fn cups_test_page_prints_on_every_family() {
    for name in FAMILIES.iter().map(|family| family.name) {
        let simulator = Simulator::start(name, "");
        Queue::new(&simulator.uri).print(Path::new(TEST_PAGE), "-o PagePause=False");
        let (sheets, picture) =
            simulator.host.with(|device, _| (device.sheet_count(), device.picture(0).to_luma8()));
        // Its ten lines of facts don't fit one sheet of braille.
        assert_eq!(sheets, if name == "braille" { 2 } else { 1 }, "{name}");
        let inked = picture.pixels().filter(|pixel| pixel.0[0] < 128).count();
        let share = inked as f64 / picture.len() as f64;
        assert!((0.01..0.2).contains(&share), "{name}: {share} of the sheet is inked");
        for (_, title) in TITLES.iter().filter(|(family, _)| *family == name) {
            assert!(simulator.text().contains(title), "{}", simulator.text());
        }
    }
}

//! TIFF, WebP and Apple raster.

use image::{GrayImage, Luma};

use super::*;

const PAGES: &str = "%!\n.3 .3 8.4 17.4 rectfill showpage 9.3 .3 8.4 8.4 rectfill showpage";

fn rendered(scratch: &Scratch, device: &str, name: &str) -> PathBuf {
    run(Command::new("gs")
        .args([
            "-q",
            "-dBATCH",
            "-dNOPAUSE",
            "-r72",
            "-g32x32",
            "-dcupsColorSpace=18",
            "-dcupsBitsPerColor=8",
            &format!("-sDEVICE={device}"),
        ])
        .arg(format!("-sOutputFile={}", scratch.path(name).display()))
        .arg(scratch.file("pages.ps", PAGES)));
    scratch.path(name)
}

#[test]
fn each_page_of_a_tiff_or_an_apple_raster_types_like_its_png() {
    let scratch = Scratch::new();
    rendered(&scratch, "pnggray", "%d.png");
    for device in ["tiffgray", "tiffg4", "tifflzw", "tiff24nc", "urf"] {
        let document = rendered(&scratch, device, "pages");
        for page in [1, 2] {
            let expected = stream("wheelwriter", &scratch.path(&format!("{page}.png")), "");
            let actual = stream("wheelwriter", &document, &format!("page-ranges={page}"));
            let differing = actual.iter().zip(&expected).filter(|(a, b)| a != b).count();
            // The page's number is all that may differ.
            assert_eq!(
                (actual.len(), differing),
                (expected.len(), page - 1),
                "{device}, page {page}"
            );
        }
    }
}

#[test]
fn webp_types_like_png() {
    let scratch = Scratch::new();
    let picture = GrayImage::from_fn(32, 16, |x, y| Luma([if x < y { 0 } else { 255 }]));
    let [png, webp] = ["a.png", "a.webp"].map(|name| {
        picture.save(scratch.path(name)).unwrap();
        stream("wheelwriter", &scratch.path(name), "")
    });
    assert!(png == webp);
}

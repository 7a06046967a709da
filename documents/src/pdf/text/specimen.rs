//! Small PDFs for tests, here and end to end.

/// A Letter page that draws `content`, with `entries` added to its dictionary. Its fonts are
/// Times as `R`, `B` and `I`, Courier as `C`, and `X`, whose glyphs have no names.
pub fn pdf(content: &str, entries: &str) -> Vec<u8> {
    let font = |name| format!("<</Type/Font/Subtype/Type1/BaseFont/{name}>>");
    let nameless = "<</Type/Font/Subtype/Type3/FontMatrix[.001 0 0 .001 0 0]/FontBBox[0 0 1 1]\
        /FirstChar 65/LastChar 65/Widths[500]/Encoding<</Differences[65/g7]>>/CharProcs<</g7 4 0 R>>>>";
    let [roman, bold, italic, courier] =
        ["Times-Roman", "Times-Bold", "Times-Italic", "Courier"].map(font);
    let objects = [
        "<</Type/Catalog/Pages 2 0 R>>".to_owned(),
        "<</Type/Pages/Count 1/Kids[3 0 R]/MediaBox[0 0 612 792]>>".to_owned(),
        format!(
            "<</Type/Page/Parent 2 0 R/Contents 4 0 R{entries}\
            /Resources<</Font<</R{roman}/B{bold}/I{italic}/C{courier}/X{nameless}>>>>>>"
        ),
        format!("<</Length {}>>stream\n{content}\nendstream", content.len()),
    ];
    let (mut file, mut table) =
        ("%PDF-1.4\n".to_owned(), "xref\n0 5\n0000000000 65535 f \n".to_owned());
    for (number, object) in (1..).zip(objects) {
        table += &format!("{:010} 00000 n \n", file.len());
        file += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    format!("{file}{table}trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n{}\n%%EOF\n", file.len())
        .into_bytes()
}

/// Draws `text` with its baseline `y` points below the top of the page.
pub fn show(font: &str, size: f64, x: f64, y: f64, text: &str) -> String {
    format!("BT /{font} {size} Tf {x:.2} {:.2} Td ({text}) Tj ET\n", 792.0 - y)
}

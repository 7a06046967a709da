//! Formulas. The cells are worked out from the rules of UEB and of the Nemeth code.

use platen_protocol::braille::Dialect;

use super::{Embossed, emboss, emboss_on, lou_translate, words};

const HALF: &str = "<mfrac><mn>1</mn><mn>2</mn></mfrac>";
const FRACTION: &str = "<mfrac><mrow><mi>x</mi><mo>+</mo><mn>1</mn></mrow><mi>y</mi></mfrac>";

fn formula(mathml: &str, options: &str) -> Embossed {
    let page = format!("<p><math>{mathml}</math></p>");
    emboss_on(Dialect::V1_6, page.as_bytes(), &format!("ParagraphIndent=0 {options}"))
}

#[test]
fn the_code_follows_the_table_or_the_option() {
    for (mathml, options, expected) in [
        (HALF, "", "#a/b"),
        (FRACTION, "", "(x\"6#a./y)"),
        (FRACTION, "LibLouis=en-ueb-g2", ";(x\"6#a./y)"),
        (FRACTION, "MathCode=Nemeth", "_% ?x+1/y# _:"),
        (FRACTION, "LibLouis=en-us-g1", "?x+1/y#"),
        (HALF, "LibLouis=es-g1", "#a2"),
    ] {
        let paper = formula(mathml, options);
        assert_eq!((paper.ascii.trim(), &paper.warnings[..]), (expected, &[][..]), "{options}");
    }
    let latex = formula(HALF, "MathCode=LaTeX").unicode;
    assert_eq!(words(&latex), words(&lou_translate("en-ueb-g1.ctb", "\\\\frac{1}{2}")));
}

#[test]
fn every_code_is_built_in_and_reports_what_it_lacks() {
    for code in "UEB Nemeth CMU French Russian Swedish Vietnam LaTeX ASCIIMath".split(' ') {
        let unknown = formula("<mi>x</mi><mo>\u{2fe5}</mo>", &format!("MathCode={code}"));
        assert!(unknown.warnings.join(" ").contains("lack one of its signs"), "{code}");
        let paper = formula(FRACTION, &format!("MathCode={code}"));
        assert!(
            paper.warnings.is_empty() && paper.ascii.contains('y'),
            "{code}: {:?}",
            paper.warnings
        );
    }
}

#[test]
fn a_long_formula_goes_on_before_an_operator() {
    let sum = ["<mn>100</mn>"; 4].join("<mo>+</mo>");
    let paper = emboss(format!("<p><math>{sum}</math></p>"), "");
    assert_eq!(paper.ascii, "  #ajj\"6#ajj\"\n\"6#ajj\"6#ajj\n");
}

#[test]
fn a_formula_that_cannot_be_translated_is_reported_and_given_as_print() {
    let deep = format!("{}<mi>x</mi>{}", "<msqrt>".repeat(70), "</msqrt>".repeat(70));
    for (mathml, options, why) in [
        ("<mi>x</mi><mo>\u{2603}</mo>", "", "lack one of its signs"),
        ("<mi>x</mi><mo>\u{2603}</mo>", "MathCode=Nemeth", "lack one of its signs"),
        ("<mstack><mi>x</mi></mstack>", "", "no rule for <mstack>"),
        (&deep, "", "too large"),
        (FRACTION, "LibLouis=de-g0", "no code for mathematics"),
    ] {
        let paper = formula(mathml, options);
        assert!(paper.ascii.contains('x'), "{}", paper.ascii);
        assert!(paper.warnings.join(" ").contains(why), "{mathml}: {:?}", paper.warnings);
    }
}

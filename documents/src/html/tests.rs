use super::*;
use crate::prose::model::{Container, Inline, Marker, Run};
use crate::request::Notes;
use crate::style::Script;

/// Blocks parted by `|`, in marks like Markdown's.
pub fn shown(blocks: &[Block]) -> String {
    let run = |Run { text, style, .. }: &Run| {
        let marks = [
            (style.is_bold, "*"),
            (style.is_italic, "/"),
            (style.is_underlined, "_"),
            (style.is_struck_out, "~"),
            (style.script == Script::Super, "^"),
            (style.script == Script::Sub, ","),
        ];
        marks
            .iter()
            .filter(|(is_on, _)| *is_on)
            .fold(text.clone(), |text, (_, mark)| format!("{mark}{text}{mark}"))
    };
    let inline = |inline: &Inline| match inline {
        Inline::Run(words) => run(words),
        Inline::Break => "\n".to_owned(),
        Inline::Link(address) => format!("<{address}>"),
        Inline::NoteMark(label) => format!("[^{label}]"),
        Inline::Picture(picture) => format!("![{}]", picture.description),
        Inline::Formula(formula) => formula.linear.iter().map(run).collect(),
    };
    let text = |text: &[Inline]| text.iter().map(inline).collect::<String>();
    let block = |block: &Block| match block {
        Block::Heading { level, text: words } => format!("h{level} {}", text(words)),
        Block::Paragraph(paragraph) => text(&paragraph.text),
        Block::Code(lines) => lines.join("\n"),
        Block::Table(table) => {
            let rows = table.rows.iter().map(|row| {
                row.iter()
                    .map(|cell| text(&cell.text) + &"+".repeat(cell.span - 1))
                    .collect::<Vec<_>>()
                    .join(";")
            });
            format!("{}:{}", table.header_rows, rows.collect::<Vec<_>>().join("/"))
        }
        Block::Open(Container::Item { marker: Marker::Label(label), levels }) => {
            format!("({label}{levels}")
        }
        Block::Open(Container::Item { levels, .. }) => format!("(-{levels}"),
        Block::Open(Container::Note(label)) => format!("(^{label}"),
        Block::Open(Container::Quotation) => "(>".to_owned(),
        Block::Close => ")".to_owned(),
        other => format!("{other:?}"),
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("|")
}

fn page(source: &str) -> String {
    shown(&parse(source, Dialect::Page).unwrap())
}

#[test]
fn only_what_a_browser_shows_is_read() {
    let source = "<title>T</title><style>.x{display:none} @media print{nav{display:none}} @media screen{p{display:none}}</style><script>a<b</script><nav>menu</nav><p>one\n  <span class=x>no</span>two<!-- no --><p hidden>no<p>&nbsp;<noscript><p>three &amp; <q>four</q></noscript>";
    assert_eq!(page(source), "one two|three & “four”");
}

#[test]
fn emphasis_comes_from_tags_and_from_styles() {
    let source = "<style>.T1{font-weight:700} p .T2{font:italic 9pt serif} h1{font-weight:bold}</style><h1>Head</h1><b style='font-weight:normal'><p>a <span class=T1>b</span> <span class=T2>c</span> <u>d</u> <del>e</del> f<sup>2</sup> g<span style='vertical-align:sub'>3</span></b>";
    assert_eq!(page(source), "h1 Head|a *b* /c/ _d_ ~e~ f^2^ g,3,");
}

#[test]
fn lists_nest_and_count() {
    let source = "<ol start=9><li>a<ol type=a><li>b<li value=28>c</ol><li>d</ol><ol type=I reversed><li>e<li>f</ol><ul><li><input type=checkbox checked>g</ul>";
    assert_eq!(
        page(source),
        "(9.2|a|(a.2|b|)|(ab.2|c|)|)|(10.2|d|)|(II.1|e|)|(I.1|f|)|(-1|[x] g|)"
    );
}

#[test]
fn cells_keep_their_columns_and_a_layout_table_is_opened_up() {
    let source =
        "<table><tr><th>A<th>B<th>C<tr><td rowspan=2>1<td colspan=2><p>2<p>3<tr><td>4</table>";
    assert_eq!(page(source), "1:A;B;C/1;2\n3+/;4;");
    assert_eq!(page("<table><tr><td><h2>A</h2><td>b</table>"), "h2 A|b");
}

#[test]
fn notes_are_found_as_pandoc_libreoffice_and_wikis_write_them() {
    for source in [
        "<p>a<a href=#fn1 role=doc-noteref><sup>1</sup></a><ol><li id=fn1><p>b<a href=#r role=doc-backlink>↩︎</a></ol>",
        "<p>a<a name=r href=#s><sup>1</sup></a><div id=n><p><a name=s href=#r>1</a>b</div>",
        "<p>a<sup id=r><a href=#n>[1]</a></sup><ol><li id=n><b><a href=#r>^</a></b> b</ol>",
    ] {
        assert_eq!(page(source), "a[^1]|(^1|b|)", "{source}");
    }
}

#[test]
fn links_pictures_and_languages() {
    let source = "<a href=https://a.example/><u>here</u> </a>or <a href=http://b.example/>b.example</a> <a href=../c>c</a> <img alt='a  cat' src=x><img width=1 src=y>";
    assert_eq!(page(source), "here<https://a.example/> or b.example c ![a cat]");
    let blocks = parse("<html lang=en><p>a<span lang=fr>b", Dialect::Page).unwrap();
    let Block::Paragraph(paragraph) = &blocks[0] else { panic!("{blocks:?}") };
    assert!(
        matches!(&paragraph.text[1], Inline::Run(run) if run.language.as_deref() == Some("fr"))
    );
}

#[test]
fn a_formula_on_one_line_keeps_its_meaning() {
    let source = "<math><semantics><mrow><mn>1</mn><mfrac><mn>1</mn><mn>3</mn></mfrac><mo>=</mo><mfrac><mrow><mo>-</mo><mi>a</mi><mo>+</mo><msup><mi>b</mi><msup><mn>2</mn><mi>n</mi></msup></msup></mrow><mrow><mn>2</mn><mi>c</mi></mrow></mfrac></mrow><annotation>tex</annotation></semantics></math>";
    assert_eq!(page(source), "1 1/3 = (-a + b^2^^^^^n^)/(2c)");
}

#[test]
fn xhtml_may_close_any_element_at_once() {
    let source = "<?xml version='1.0'?><html><head><title/><script src='a'/></head><body><b/>a <![CDATA[<b>]]> <m:math><m:mi>x</m:mi></m:math></body></html>";
    assert_eq!(page(source), "a <b> x");
}

#[test]
fn a_declared_encoding_is_believed_unless_the_bytes_are_utf_8() {
    for text in [&b"\xb1"[..], "ą".as_bytes()] {
        let bytes = [b"<meta charset='iso-8859-2'><p>", text].concat();
        let mut notes = Notes::default();
        let blocks = read(&mut Document::from_reader(&bytes[..]).unwrap(), &mut notes).unwrap();
        assert_eq!((shown(&blocks), notes.warnings), ("ą".to_owned(), vec![]));
    }
}

#[test]
fn a_page_past_a_limit_is_refused() {
    let message = |source: String| parse(&source, Dialect::Page).unwrap_err().to_string();
    assert!(message("<div>".repeat(100_000)).contains("200 deep"));
    assert!(
        message(format!("<table>{}", "<tr><td colspan=1000><td>x".repeat(2000)))
            .contains("million cells")
    );
    assert_eq!(page(&format!("{}x", "<ul><li>".repeat(95))).matches('(').count(), 95);
}

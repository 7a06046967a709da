//! The kinds of HTML's elements.

pub fn is_void(name: &str) -> bool {
    matches!(
        name,
        "area"
            | "base"
            | "br"
            | "col"
            | "embed"
            | "hr"
            | "img"
            | "input"
            | "link"
            | "meta"
            | "source"
            | "track"
            | "wbr"
    )
}

/// Whether a browser shows nothing of it.
pub fn is_unseen(name: &str) -> bool {
    matches!(
        name,
        "head"
            | "title"
            | "script"
            | "style"
            | "template"
            | "datalist"
            | "rp"
            | "noframes"
            | "noembed"
    )
}

/// Whether a browser leaves space above and below it.
pub fn is_set_apart(name: &str) -> bool {
    heading_level(name).is_some()
        || matches!(
            name,
            "p" | "blockquote"
                | "figure"
                | "dl"
                | "fieldset"
                | "address"
                | "section"
                | "article"
                | "aside"
                | "header"
                | "footer"
                | "nav"
                | "main"
        )
}

pub fn is_block(name: &str) -> bool {
    is_set_apart(name)
        || is_list(name)
        || matches!(
            name,
            "div"
                | "center"
                | "li"
                | "dt"
                | "dd"
                | "pre"
                | "table"
                | "caption"
                | "td"
                | "th"
                | "figcaption"
                | "form"
                | "legend"
                | "details"
                | "summary"
                | "hgroup"
                | "hr"
        )
}

pub fn is_list(name: &str) -> bool {
    matches!(name, "ul" | "ol" | "menu")
}

/// Whether it shows something that isn't text.
pub fn is_picture(name: &str) -> bool {
    matches!(name, "img" | "svg" | "canvas" | "video" | "audio" | "iframe" | "embed" | "frame")
}

pub fn heading_level(name: &str) -> Option<u8> {
    match name.as_bytes() {
        [b'h', digit @ b'1'..=b'6'] => Some(digit - b'0'),
        _ => None,
    }
}

/// False for a word in angle brackets, such as `<name>`, which a browser would swallow. Elements
/// that take all that follows for their own, such as `<title>`, count as words too.
pub fn is_known_markup(text: &str) -> bool {
    let Some(tag) = text.trim_start().strip_prefix('<') else { return true };
    let name =
        tag.trim_start_matches('/').split(|c: char| c.is_whitespace() || "/>".contains(c)).next();
    let name = &*name.unwrap_or_default().to_ascii_lowercase();
    let is_inline = matches!(
        name,
        "a" | "abbr"
            | "b"
            | "big"
            | "cite"
            | "code"
            | "del"
            | "dfn"
            | "em"
            | "font"
            | "i"
            | "ins"
            | "kbd"
            | "mark"
            | "picture"
            | "q"
            | "rp"
            | "rt"
            | "ruby"
            | "s"
            | "samp"
            | "small"
            | "span"
            | "strike"
            | "strong"
            | "sub"
            | "sup"
            | "tt"
            | "u"
            | "var"
            | "br"
            | "img"
            | "wbr"
    );
    let is_math = matches!(
        name,
        "math"
            | "mi"
            | "mn"
            | "mo"
            | "mtext"
            | "mspace"
            | "mrow"
            | "mstyle"
            | "mfrac"
            | "msqrt"
            | "mroot"
            | "msub"
            | "msup"
            | "msubsup"
            | "munder"
            | "mover"
            | "munderover"
            | "mtable"
            | "mtr"
            | "mtd"
    );
    let has_attributes = tag.contains("=\"") && (is_void(name) || is_picture(name));
    is_inline
        || is_math
        || has_attributes
        || is_block(name)
        || name.starts_with("!--")
        || matches!(name, "tr" | "thead" | "tbody" | "tfoot" | "colgroup")
}

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

//! Small PDFs written by hand.

/// Objects are numbered from 1 in the order that they are added.
#[derive(Default)]
pub struct HandMadePdf {
    objects: Vec<Vec<u8>>,
    pages: Vec<usize>,
}

impl HandMadePdf {
    pub fn object(&mut self, body: impl Into<Vec<u8>>) -> usize {
        self.objects.push(body.into());
        self.objects.len()
    }

    pub fn stream(&mut self, entries: &str, data: &[u8]) -> usize {
        self.object(
            [
                format!("<<{entries}/Length {}>>stream\n", data.len()).as_bytes(),
                data,
                b"\nendstream",
            ]
            .concat(),
        )
    }

    /// Adds a page whose dictionary has `entries`, its `MediaBox` among them.
    pub fn page_of(&mut self, entries: &str, contents: usize) {
        let page = self
            .object(format!("<</Type/Page/Parent PAGES 0 R/Contents {contents} 0 R{entries}>>"));
        self.pages.push(page);
    }

    /// Adds a page on which Courier is the font `F`.
    pub fn page(mut self, entries: &str, content: &str) -> Self {
        let contents = self.stream("", content.as_bytes());
        self.page_of(
            &format!(
                "{entries}/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>>>"
            ),
            contents,
        );
        self
    }

    pub fn finish(mut self) -> Vec<u8> {
        let kids: String = self.pages.iter().map(|page| format!("{page} 0 R ")).collect();
        let tree = self.object(format!("<</Type/Pages/Count {}/Kids[{kids}]>>", self.pages.len()));
        let root = self.object(format!("<</Type/Catalog/Pages {tree} 0 R>>"));
        for &page in &self.pages {
            let body = &mut self.objects[page - 1];
            *body = String::from_utf8_lossy(body).replacen("PAGES", &tree.to_string(), 1).into();
        }
        let (mut file, mut table) =
            (b"%PDF-1.5\n".to_vec(), format!("xref\n0 {}\n0000000000 65535 f \n", root + 1));
        for (number, body) in (1..).zip(&self.objects) {
            table += &format!("{:010} 00000 n \n", file.len());
            file.extend([format!("{number} 0 obj\n").as_bytes(), body, b"\nendobj\n"].concat());
        }
        let trailer = format!(
            "{table}trailer\n<</Size {}/Root {root} 0 R>>\nstartxref\n{}\n%%EOF\n",
            root + 1,
            file.len()
        );
        [file, trailer.into()].concat()
    }
}

//! Finds the fonts that a page can use.

use std::collections::HashSet;

use hayro::hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use hayro::hayro_syntax::page::{Page, Resources};

/// The fonts of the page, of the forms that it draws, and of its annotations.
pub fn fonts<'a>(page: &Page<'a>) -> Vec<Dict<'a>> {
    let annotations = page.raw().get::<Array>(b"Annots").unwrap_or_default();
    let mut forms: Vec<Stream> = annotations
        .iter::<Dict>()
        .filter_map(|annotation| annotation.get::<Dict>(b"AP")?.get(b"N"))
        .collect();
    let (mut fonts, mut seen_forms, mut seen) = (Vec::new(), HashSet::new(), HashSet::new());
    let mut visit = |resources: &Resources<'a>, forms: &mut Vec<Stream<'a>>| {
        if seen.insert((resources.fonts.data(), resources.x_objects.data())) {
            fonts.extend(values(&resources.fonts).filter_map(Object::into_dict));
            forms.extend(values(&resources.x_objects).filter_map(Object::into_stream));
        }
    };
    visit(page.resources(), &mut forms);
    while let Some(form) = forms.pop() {
        if let Some(resources) = form.dict().get(b"Resources")
            && seen_forms.insert(form.obj_id())
        {
            visit(&Resources::new(resources), &mut forms);
        }
    }
    let mut distinct = HashSet::new();
    fonts.retain(|font| distinct.insert(font.data()));
    fonts
}

fn values<'a>(dictionary: &Dict<'a>) -> impl Iterator<Item = Object<'a>> {
    dictionary.keys().filter_map(|key| dictionary.get(key))
}

/// Without the prefix of a subset, as hayro gives it.
pub fn font_name(font: &Dict) -> String {
    let name = font.get::<Name>(b"BaseFont");
    let name = name.as_ref().map_or("", Name::as_str);
    name.split_once('+')
        .filter(|(prefix, _)| prefix.len() == 6)
        .map_or(name, |(_, rest)| rest)
        .to_owned()
}

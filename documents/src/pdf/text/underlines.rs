//! Tells the lines under and through words from rules.

use kurbo::Rect;

use super::Word;
use super::visibility::Index;

/// Takes them out of `rules`, and marks their words. `scripts` are the boxes of raised and lowered text.
pub fn take(rules: &mut Vec<Rect>, words: &mut [Word], index: &Index, scripts: &[Rect]) {
    let upright =
        Index::new(rules.iter().copied().enumerate().filter(|(_, rule)| rule.width() == 0.0));
    let script_index = Index::new(scripts.iter().copied().enumerate());
    rules.retain(|&rule| {
        let is_at = |x: f64| {
            upright.touching(Rect::new(x, rule.y0, x, rule.y0).inset(1.0)).next().is_some()
        };
        // A footnote's link is underlined at the height where its line would be struck out.
        let under_scripts =
            script_index.touching(rule.inflate(0.0, 1.5)).map(|script| scripts[script]);
        let covered: f64 = under_scripts
            .filter(|script| rule.y0 > script.y0 + 0.75 * script.height())
            .map(|script| script.x1.min(rule.x1) - script.x0.max(rule.x0))
            .sum();
        rule.width() == 0.0
            || (is_at(rule.x0) && is_at(rule.x1))
            || !(covered > 0.7 * rule.width() || decorate(rule, words, index))
    });
}

/// Marks the words that a rule underlines or strikes out, if it does no more than that.
fn decorate(rule: Rect, words: &mut [Word], index: &Index) -> bool {
    let depth = |word: &Word| (rule.y0 - word.baseline) / word.size;
    let mut marked: Vec<usize> = index.touching(rule.inflate(0.0, 2.0)).collect();
    marked.retain(|&number| {
        let word = &words[number];
        let shared = word.right.min(rule.x1) - word.left.max(rule.x0);
        // A line through a small part of a word must not strike out the rest.
        let is_enough = shared > (word.right - word.left) / 2.0
            || (depth(word) > 0.0 && shared > 0.9 * rule.width());
        (-0.45..0.3).contains(&depth(word)) && is_enough
    });
    marked.sort_unstable();
    let (Some(&first), Some(&last)) = (marked.first(), marked.last()) else { return false };
    let reach = 0.35 * words[first].size;
    let is_unbroken =
        marked.windows(2).all(|pair| words[pair[1]].left - words[pair[0]].right < 4.0 * reach);
    if !is_unbroken || rule.x0 < words[first].left - reach || rule.x1 > words[last].right + reach {
        return false;
    }
    for number in marked {
        let is_through = depth(&words[number]) < -0.12;
        for span in &mut words[number].spans {
            span.style.is_struck_out |= is_through;
            span.style.is_underlined |= !is_through;
        }
    }
    true
}

//! Joins a column's lines into paragraphs and cells.
//!
//! A line continues the one above only if its first word couldn't have fitted there. In doubt
//! lines stay apart, since an address or a table is spoilt by joining and prose only a little by not.

use kurbo::Rect;

use super::origins::Origins;
use super::surroundings::{IN_LINE, Setting, settings};
use super::{Block, Column, Ending, Line, Script, align, loose_lines, median, near};

const DEEPEST_INDENT_EMS: f64 = 5.0;

pub fn assemble(mut lines: Vec<Line>, column: &Column, origins: &Origins) -> Vec<Block> {
    lines.sort_by(|a, b| {
        a.baseline.total_cmp(&b.baseline).then(a.bounds.x0.total_cmp(&b.bounds.x0))
    });
    let lines = loose_lines::mend(lines, &column.rules, origins);
    let settings = settings(&lines, column, origins);
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for stack in stacks(&lines, &settings) {
        let measure = stack.iter().map(|&line| lines[line].bounds.x1).fold(f64::MIN, f64::max);
        // A stack is prose if a sentence in it runs from a full line on to its end.
        let last_stop =
            stack.iter().rposition(|&line| lines[line].last_word().ends_sentence()).unwrap_or(0);
        let is_prose = stack[..last_stop].iter().map(|&line| &lines[line]).any(|line| {
            line.word_count() >= 7
                && !line.last_word().ends_sentence()
                && measure - line.bounds.x1 < 6.0 * line.size
        });
        let mut group = Vec::new();
        for next in stack {
            if !group.is_empty() && !continues(&lines, &settings, &group, next, measure, is_prose) {
                groups.push(std::mem::take(&mut group));
            }
            group.push(next);
        }
        groups.push(group);
    }
    groups.sort_by_key(|group| group[0]);
    align::blocks(&lines, &settings, &groups, column)
}

/// Runs of lines of one size, evenly spaced one under the other.
fn stacks(lines: &[Line], settings: &[Setting]) -> Vec<Vec<usize>> {
    let drop = |line: usize| Some(lines[line].baseline - lines[settings[line].above?].baseline);
    let usual =
        median((0..lines.len()).filter(|&line| lines[line].starts_small()).filter_map(drop));
    let (mut stacks, mut stack_of) = (Vec::<Vec<usize>>::new(), Vec::<usize>::new());
    for (index, line) in lines.iter().enumerate() {
        let is_close = drop(index).is_some_and(|drop| {
            let is_usual = usual.is_some_and(|usual| near(drop, usual, 0.1 * usual));
            let paragraph = |line: usize| settings[line].tag.map(|tag| tag.paragraph);
            let is_tagged = paragraph(index).is_some()
                && paragraph(index) == settings[index].above.and_then(paragraph);
            (0.7..if is_usual || is_tagged { 2.6 } else { 1.5 + headroom(line) })
                .contains(&(drop / line.size))
        });
        let above = settings[index].above.filter(|&above| {
            is_close
                && !settings[index].is_under_rule
                && near(lines[above].size, line.size, 0.12 * line.size)
                && stacks[stack_of[above]].last() == Some(&above)
        });
        let stack = above.map_or(stacks.len(), |above| stack_of[above]);
        stacks.resize_with(stacks.len().max(stack + 1), Vec::new);
        stacks[stack].push(index);
        stack_of.push(stack);
    }
    stacks
}

/// How many ems a line may have been moved down to make room for its superscripts.
fn headroom(line: &Line) -> f64 {
    let mut spans = line.words.iter().flat_map(|word| &word.spans);
    if spans.any(|span| span.style.script == Script::Super) { 0.4 } else { 0.0 }
}

/// Whether line `next` carries on from `group`. `measure` is where their stack's longest line ends.
fn continues(
    lines: &[Line],
    settings: &[Setting],
    group: &[usize],
    next: usize,
    measure: f64,
    is_prose: bool,
) -> bool {
    let last = group[group.len() - 1];
    let (above, line, room) = (&lines[last], &lines[next], settings[last]);
    let runs_on = line.starts_small() || above.ending != Ending::Space;
    let ends_sentence = above.last_word().ends_sentence();
    let paragraphs =
        room.tag.zip(settings[next].tag).map(|(a, b)| (a.paragraph == b.paragraph, a.cell, b.cell));
    let is_one_paragraph = matches!(paragraphs, Some((true, ..)));
    // Some programs tag each line as a paragraph.
    let is_other_paragraph = matches!(paragraphs, Some((false, a, b)) if a != b || !runs_on || ends_sentence || above.words.len() < 5);
    // A cell is drawn whole before the next one is.
    let is_one_cell = matches!(paragraphs, Some((true, Some(_), _)))
        || (settings[next].drawn_after == Some(last)
            && !line.is_values()
            && ((runs_on && (room.is_boxed || !lines[group[0]].starts_small()))
                || (room.is_boxed && group.len() > 1 && !ends_sentence)));
    let is_note = line.words[0].spans[0].style.script == Script::Super && !is_one_paragraph;

    let is_item = line.has_marker()
        && (line.words[0].is_bullet() || lines[group[0]].has_marker() || ends_sentence);
    let is_heading = above.is_bold() != line.is_bold() && !runs_on && !is_one_paragraph;
    let is_entry = above.words.iter().any(|word| word.filler() == Some('.'));
    let is_listing = above.cell().is_some() && !is_typed_prose(above);
    let is_long_cell = above.words.len() > 3 && settings[next].drawn_after == Some(last);
    let is_next_row = !is_one_cell
        && room.row_length > 1
        && settings[next].row_length > 1
        && !(runs_on && (is_long_cell || settings[next].row_length < room.row_length));
    let is_further = matches!(group, [.., before, _]
        if line.baseline - above.baseline - headroom(line) * line.size > 1.2 * (above.baseline - lines[*before].baseline));
    let passes_obstacle =
        line.bounds.x1 > room.right + IN_LINE || line.bounds.x0 < room.left - IN_LINE;
    if (is_item && !is_one_paragraph)
        || is_note
        || is_other_paragraph
        || is_heading
        || is_entry
        || is_listing
        || is_next_row
        || (is_further && !is_one_paragraph)
        || passes_obstacle
    {
        return false;
    }

    // A title such as "Mrs." is kept with its name.
    let first = line.words.get(usize::from(line.words[0].ends_with("."))).unwrap_or(&line.words[0]);
    let needed = first.right - line.words[0].left + 0.8 * line.size;
    let is_wordy = above.word_count() >= 5
        || (above.words.len() > 1 && runs_on)
        || is_one_cell
        || (is_one_paragraph && above.words.len() > 2);
    if starts_in_line(lines, group, line) {
        let is_flush =
            near(above.bounds.x1, measure, IN_LINE) && near(line.bounds.x1, measure, IN_LINE);
        let ends_in_mid_word = above.ending != Ending::Space && line.starts_small();
        // Some programs even out their lines, so a sentence that stays open needn't fill its own.
        let leeway = if is_prose && !ends_sentence && group.len() > 1 {
            above.bounds.width() / 4.0
        } else {
            0.0
        };
        let fills_measure = measure - above.bounds.x1 < needed.max(leeway)
            && (above.word_count() >= 5 || ends_in_mid_word || (is_flush && group.len() > 1))
            && (runs_on
                || is_flush
                || is_prose
                || is_one_paragraph
                || (group.len() > 1 && !ends_sentence));
        return fills_measure || (room.right - above.bounds.x1 < needed && (is_wordy || runs_on));
    }
    let shares = |edge: fn(Rect) -> f64| {
        [group[0], last]
            .iter()
            .all(|&other| near(edge(lines[other].bounds), edge(line.bounds), IN_LINE))
    };
    let is_centred = shares(|bounds| bounds.center().x) && !shares(|bounds| bounds.x0);
    let is_ranged_right =
        shares(|bounds| bounds.x1) && (runs_on || is_one_paragraph || line.is_uncased());
    (is_centred || is_ranged_right)
        && is_wordy
        && room.right - room.left - above.bounds.width() < needed
}

/// Whether a line starts where the next line of this paragraph would.
fn starts_in_line(lines: &[Line], group: &[usize], line: &Line) -> bool {
    let above = &lines[group[group.len() - 1]];
    let shift = line.bounds.x0 - above.bounds.x0;
    if shift.abs() <= IN_LINE || group.len() > 1 {
        return shift.abs() <= IN_LINE;
    }
    let is_centred = near(above.bounds.center().x, line.bounds.center().x, IN_LINE);
    let hangs = above.has_marker() || !above.last_word().ends_sentence();
    !is_centred && shift.abs() < DEEPEST_INDENT_EMS * line.size && (shift < 0.0 || hangs)
}

/// Whether a monospaced line is part of a sentence, and not of a program or a table.
fn is_typed_prose(line: &Line) -> bool {
    let is_plain = |word: &&super::Word| {
        word.characters().all(|letter| letter.is_alphabetic() || ".,;:'’\"“”-?!".contains(letter))
    };
    line.words.len() >= 7 && line.words.iter().filter(is_plain).count() * 5 >= line.words.len() * 4
}

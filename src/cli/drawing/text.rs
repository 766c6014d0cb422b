//! A drawing for a terminal: one line for each machine, with a bar and a sum.

use super::Drawing;
use super::panel::{Machine, Panel};
use std::ops::RangeInclusive;

/// More machines than this get a summary.
const MOST_ROWS: usize = 20;
const BAR_WIDTHS: RangeInclusive<usize> = 9..=40;
const GAP: usize = 2;
const NARROWEST: usize = 20;
/// Neighbouring jobs take turns at these.
const JOB_CELLS: [char; 2] = ['█', '▒'];
const TINY_JOBS_CELL: char = '░';
const FREE_CELL: char = '·';

/// How the width of a line is shared out.
struct Columns {
    digits: usize,
    bar: usize,
    sum: usize,
}

impl Drawing {
    /// Lines of at most `width` characters. `highlight` is given the text of each marked machine.
    pub fn text(&self, width: usize, highlight: impl Fn(String) -> String) -> String {
        let width = width.max(NARROWEST);
        let wrapped = |mark: &str, sentence: &str| {
            let options = textwrap::Options::new(width).initial_indent(mark);
            textwrap::fill(sentence, options.subsequent_indent("  "))
        };
        let is_small = self.panels().all(|panel| panel.machines.len() <= MOST_ROWS);
        let mut lines = match is_small {
            true => self.rows(width, &highlight),
            false => self.panels().map(|panel| wrapped("  ", &self.range(panel))).collect(),
        };
        let mark = if self.machines().any(|machine| machine.is_marked) { "> " } else { "  " };
        lines.extend(self.outcome(!is_small).map(|sentence| wrapped(mark, &sentence)));
        lines.extend(self.key().map(|sentence| wrapped("  ", sentence)));
        lines.join("\n")
    }

    /// The panels side by side if all their sums fit so, and otherwise one above the other.
    fn rows(&self, width: usize, highlight: &impl Fn(String) -> String) -> Vec<String> {
        let digits = self.machines().map(|it| it.number.to_string().len()).max().unwrap_or(1);
        let margin = "> ".len() + digits + 2;
        let room = width - margin;
        let room = room.saturating_sub(*BAR_WIDTHS.start()).clamp(room / 2, room * 2 / 3);
        let sum = self.machines().map(|machine| self.sum(machine, room).len()).max().unwrap_or(0);
        let half = (width - GAP) / 2;
        let is_beside = self.scheduler.is_some()
            && half >= margin + sum + BAR_WIDTHS.start()
            && half >= "  ".len() + self.reference.title.len();
        let for_bar = if is_beside { half } else { width }.saturating_sub(margin + sum);
        let columns = Columns { digits, bar: self.bar_width(for_bar), sum };
        let lines = |panel| self.panel_lines(panel, &columns);
        let painted = |(line, is_marked)| if is_marked { highlight(line) } else { line };
        let Some(scheduler) = self.scheduler.as_ref().filter(|_| is_beside) else {
            return self.panels().flat_map(lines).map(painted).collect();
        };
        let (left, right) = (lines(scheduler), lines(&self.reference));
        let length = |line: &(String, bool)| line.0.chars().count();
        let indent = left.iter().map(length).max().unwrap_or(0) + GAP;
        let row = |at: usize| {
            let [left, right] = [&left, &right].map(|it| it.get(at).cloned().unwrap_or_default());
            let padding = " ".repeat(indent - length(&left));
            format!("{}{padding}{}", painted(left), right.0).trim_end().to_owned()
        };
        (0..left.len().max(right.len())).map(row).collect()
    }

    /// Where a unit can have a whole number of cells, equal jobs look equal.
    fn bar_width(&self, room: usize) -> usize {
        let (room, span) = (room.clamp(1, *BAR_WIDTHS.end()), self.span());
        let is_whole = span.fract() == 0.0 && span <= room as f64;
        if is_whole { room - room % span as usize } else { room }
    }

    /// Each line, and whether it is marked.
    fn panel_lines(&self, panel: &Panel, columns: &Columns) -> Vec<(String, bool)> {
        let Columns { digits, bar, sum } = *columns;
        let line = |machine: &Machine| {
            let (mark, number) = (if machine.is_marked { '>' } else { ' ' }, machine.number);
            let (bar, sum) = (self.bar(machine, bar), self.sum(machine, sum));
            (format!("{mark} {number:>digits$} {bar} {sum}"), machine.is_marked)
        };
        let title = (format!("  {}", panel.title), false);
        [title].into_iter().chain(panel.machines.iter().map(line)).collect()
    }

    fn bar(&self, machine: &Machine, width: usize) -> String {
        let mut cells = Vec::new();
        for (nth, block) in machine.blocks((self.span(), width as f64), 1.0).iter().enumerate() {
            let cell = block.size.map_or(TINY_JOBS_CELL, |_| JOB_CELLS[nth % 2]);
            cells.resize((block.end.round() as usize).clamp(1, width), cell);
        }
        cells.resize(width, if self.capacity().is_some() { FREE_CELL } else { ' ' });
        String::from_iter(cells)
    }
}

//! A drawing for a page or a notebook: one bar for each machine, with the sizes written on it.

use super::Drawing;
use super::panel::{Machine, Panel};
use crate::cli::canvas::{Area, Drawn, FONT, draw_svg};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const PANEL_WIDTH: i32 = 380;
const MARGIN: i32 = 10;
const LINE: i32 = 26;
const FONT_SIZE: i32 = 17;
/// About how wide a character is.
const LETTER: i32 = 8;
const MOST_LABELLED_ROWS: usize = 32;
const MOST_THIN_ROWS: usize = 100;
const THIN_ROW: i32 = 3;
const THINNEST_JOB: f64 = 3.0;

const PLAIN: RGBColor = RGBColor(0x00, 0x72, 0xb2);
const MARKED: RGBColor = RGBColor(0xc4, 0x4e, 0x00);

fn font(colour: &RGBColor, side: HPos) -> TextStyle<'_> {
    TextStyle::from((FONT, FONT_SIZE)).color(colour).pos(Pos::new(side, VPos::Center))
}

/// The machines that get a bar. Of many, they are evenly spread, from the latest to the earliest.
fn shown(panel: &Panel) -> Vec<&Machine> {
    let mut machines = Vec::from_iter(&panel.machines);
    if machines.len() <= MOST_THIN_ROWS {
        return machines;
    }
    machines.sort_by_key(|it| std::cmp::Reverse(it.time()));
    let last = machines.len() - 1;
    let mut picked =
        Vec::from_iter((0..MOST_THIN_ROWS).map(|row| machines[row * last / (MOST_THIN_ROWS - 1)]));
    // Of several that tie, the marked one must be seen.
    if let Some(marked) = machines.iter().find(|it| it.is_marked)
        && let Some(twin) = picked.iter_mut().find(|it| it.time() == marked.time())
    {
        *twin = marked;
    }
    picked
}

impl Drawing {
    /// The panels side by side, or for a narrow screen one above the other.
    pub fn svg(&self, is_narrow: bool) -> String {
        let panels = self.panels().count() as i32;
        let (across, down) = if is_narrow { (1, panels) } else { (panels, 1) };
        let rows = self.most_machines().min(MOST_THIN_ROWS) as i32;
        let (width, panel_height) =
            (across * PANEL_WIDTH, LINE + rows * self.row_height() + MARGIN);
        let sentences = self.sentences().join(" ");
        let caption = textwrap::wrap(&sentences, ((width - 2 * MARGIN) / (LETTER - 1)) as usize);
        let caption_top = MARGIN + down * panel_height;
        let height = caption_top + caption.len() as i32 * (LINE - 6) + MARGIN;
        draw_svg((width as u32, height as u32), |area| {
            for (nth, panel) in (0..).zip(self.panels()) {
                let corner = (nth % across * PANEL_WIDTH, MARGIN + nth / across * panel_height);
                self.draw_panel(area, panel, corner)?;
            }
            for (nth, line) in (0..).zip(&caption) {
                let at = (MARGIN, caption_top + MARGIN + nth * (LINE - 6));
                area.draw_text(line, &font(&BLACK, HPos::Left), at)?;
            }
            Ok(())
        })
    }

    fn most_machines(&self) -> usize {
        self.panels().map(|panel| panel.machines.len()).max().unwrap_or(0)
    }

    fn is_labelled(&self) -> bool {
        self.most_machines() <= MOST_LABELLED_ROWS
    }

    fn row_height(&self) -> i32 {
        if self.is_labelled() { LINE } else { THIN_ROW }
    }

    fn sentences(&self) -> Vec<String> {
        let sampled = (self.most_machines() > MOST_THIN_ROWS)
            .then(|| format!("Each side shows {MOST_THIN_ROWS} machines at most, fullest first."));
        [self.outcome(false), self.key().map(String::from), sampled].into_iter().flatten().collect()
    }

    /// A machine's name, and its time.
    fn labels(&self, machine: &Machine) -> [String; 2] {
        let speed = self.model.speeds.as_ref().map(|_| format!(", speed {}", machine.speed));
        [format!("{}{}", machine.number, speed.unwrap_or_default()), self.time_text(machine.time())]
    }

    fn draw_panel(&self, area: &Area, panel: &Panel, (x, y): (i32, i32)) -> Drawn {
        let [before, after] = [0, 1].map(|side| {
            let labelled = self.machines().filter(|_| self.is_labelled());
            let longest = labelled.map(|machine| self.labels(machine)[side].len()).max();
            longest.map_or(0, |letters| (letters as i32 * LETTER + 6).min(PANEL_WIDTH / 3))
        });
        let (left, length) = (x + MARGIN + before, PANEL_WIDTH - 2 * MARGIN - before - after);
        let title = TextStyle::from((FONT, FONT_SIZE + 1, FontStyle::Bold).into_font());
        area.draw_text(&panel.title, &title, (x + MARGIN, y))?;
        for (row, machine) in (0..).zip(shown(panel)) {
            let top = y + LINE + row * self.row_height();
            let end = self.draw_bar(area, machine, (left, top), length)?;
            if self.is_labelled() {
                let ([name, time], middle) = (self.labels(machine), top + LINE / 2 - 1);
                let ink = if machine.is_marked { MARKED } else { BLACK };
                area.draw_text(&name, &font(&ink, HPos::Right), (left - 6, middle))?;
                area.draw_text(&time, &font(&ink, HPos::Left), (end + 5, middle))?;
            }
        }
        Ok(())
    }

    /// Returns where it ends. The longest bar has `length`.
    fn draw_bar(&self, area: &Area, machine: &Machine, at: (i32, i32), length: i32) -> Drawn<i32> {
        let ((left, top), gap) = (at, i32::from(self.is_labelled()));
        let bottom = top + self.row_height() - 3 * gap;
        let colour = if machine.is_marked { MARKED } else { PLAIN };
        let room = self.capacity().map(|_| left + length);
        if let Some(right) = room {
            area.draw(&Rectangle::new([at, (right, bottom)], BLACK.mix(0.08).filled()))?;
        }
        let mut start = left;
        for block in machine.blocks((self.span(), length.into()), THINNEST_JOB) {
            let end = left + block.end.round() as i32;
            let fill = colour.mix(if block.size.is_some() { 1.0 } else { 0.45 }).filled();
            area.draw(&Rectangle::new([(start, top), ((end - 1).max(start + 1), bottom)], fill))?;
            let fits =
                |text: &String| self.is_labelled() && text.len() as i32 * LETTER < end - start;
            if let Some(size) = block.size.map(|size| self.unit.text(size)).filter(fits) {
                let middle = ((start + end) / 2, (top + bottom) / 2);
                area.draw_text(&size, &font(&WHITE, HPos::Center), middle)?;
            }
            start = end;
        }
        Ok(room.unwrap_or(start))
    }
}

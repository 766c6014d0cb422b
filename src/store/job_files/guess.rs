//! Tells the format from a file's first lines. Its name only breaks ties.

use super::duration::is_duration;
use super::headings::name_rank;
use super::marks::is_number;
use super::number::looks_like_value;
use super::words::starts_comment;
use super::{Format, ReadOptions, header, json, swf, text};
use std::path::Path;

pub(super) fn format(path: &Path, head: &[u8], options: &ReadOptions) -> Format {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, end)| end);
    let lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let lines: Vec<&[u8]> =
        lines.filter(|line| !line.is_empty() && !starts_comment(line)).take(100).collect();
    let Some(&first) = lines.first() else {
        return if extension == "json" { Format::Json } else { Format::Text };
    };
    let after_comments = lines.iter().find(|line| swf::fields(line).next() != Some(b"c"));
    let named_table = matches!(extension, "csv" | "tsv" | "tab");
    match first[0] {
        _ if lines.iter().any(|line| json::is_go_event(line)) => Format::Jsonl,
        b'{' if matches!(extension, "jsonl" | "ndjson") => Format::Jsonl,
        b'{' => Format::Json,
        b'<' if !named_table || first.starts_with(b"<?xml") => Format::Junit,
        b'[' if !named_table => Format::Json,
        _ if extension == "json" && !looks_like_value(first) => Format::Json,
        _ if options.columns().count() > 0 => Format::Csv,
        _ if after_comments.is_some_and(|line| swf::fields(line).nth(1) == Some(b"p_cmax")) => {
            Format::Pcmax
        }
        _ if extension == "swf" || is_swf(&lines) => Format::Swf,
        _ if text::is_wordy_duration(first) => Format::Text,
        _ if header::ruled(head).is_some() || is_table(&lines, named_table) => Format::Csv,
        _ => Format::Text,
    }
}

fn is_swf(lines: &[&[u8]]) -> bool {
    let commented = lines[0].starts_with(b";");
    match lines.iter().find(|line| !line.starts_with(b";")) {
        Some(job) => {
            swf::fields(job).count() == swf::FIELDS
                && (commented || swf::fields(job).any(|field| field == b"-1"))
        }
        None => lines.iter().any(|line| line.contains(&b':')),
    }
}

fn is_table(lines: &[&[u8]], named_table: bool) -> bool {
    let cells = |line: &[u8]| line.split(|byte| b",;\t|".contains(byte)).count();
    let words =
        || lines[0].split(|byte| b",;\t| \"".contains(byte)).filter(|word| !word.is_empty());
    let is_value = |word: &[u8]| looks_like_value(word) || is_number(word) || is_duration(word);
    let all_values = words().all(is_value);
    if lines.len() == 1 {
        return named_table && !words().any(|word| looks_like_value(word) || is_duration(word));
    }
    if named_table {
        // A single column of `1,5` is for the list reader to question.
        let only_commas = lines.iter().all(|line| is_number(line));
        return !all_values || (cells(lines[0]) > 1 && !only_commas) || lines[0][0] == b'"';
    }
    // Above a single column, an unknown word may be a mistyped size: the list reader refuses it.
    let before_comment = || words().take_while(|word| !starts_comment(word));
    let wordy = before_comment().any(|word| !is_value(word));
    let headed = |line: &&[u8]| cells(line) > 1 || name_rank(line) > 0;
    wordy && lines.iter().any(headed)
}

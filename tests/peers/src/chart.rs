//! The speeds as an SVG bar chart: a panel for each workload, each with its own scale.

use crate::language::RDGEN;
use crate::markdown::figure;
use crate::speed::Comparison;

const COLUMNS: usize = 2;
const MARGIN: usize = 20;
const HEADING: usize = 44;
const PANEL_WIDTH: usize = 400;
const LABEL_WIDTH: usize = 96;
const LONGEST_BAR: f64 = 250.0;
const LINE: usize = 20;

// The chart paints its own background, since a page's theme may differ from the system's.
const STYLE: &str = "
svg { --paper: #ffffff; --ink: #1f2328; --peer: #9aa4af; --rdgen: #0b62d6; font: 13px sans-serif }
@media (prefers-color-scheme: dark) {
  svg { --paper: #0d1117; --ink: #e6edf3; --peer: #636e7b; --rdgen: #58a6ff }
}
text { fill: var(--ink, #1f2328) }
rect { fill: var(--peer, #9aa4af) }
.paper { fill: var(--paper, #ffffff) }
.heading, .rdgen text { font-weight: bold }
.rdgen rect { fill: var(--rdgen, #0b62d6) }
";

pub fn draw(comparisons: &[Comparison]) -> String {
    let mut panels = String::new();
    let mut top = MARGIN + HEADING;
    for row in comparisons.chunks(COLUMNS) {
        for (column, comparison) in row.iter().enumerate() {
            panels += &panel(comparison, MARGIN + column * PANEL_WIDTH, top);
        }
        top +=
            LINE * (2 + row.iter().map(|comparison| comparison.entries.len()).max().unwrap_or(0));
    }
    let (width, height) = (2 * MARGIN + COLUMNS * PANEL_WIDTH, top - LINE);
    let title = "Parsing speed in MB/s; longer is faster, and each panel has its own scale";
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<title>{title}</title>
<style>{STYLE}</style>
<rect class="paper" width="{width}" height="{height}" rx="6"/>
<text x="{MARGIN}" y="{baseline}">{title}</text>
{panels}</svg>
"#,
        baseline = MARGIN + LINE / 2,
    )
}

fn panel(comparison: &Comparison, left: usize, top: usize) -> String {
    let name = comparison.workload.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let mut svg = format!("<text class=\"heading\" x=\"{left}\" y=\"{top}\">{name}</text>\n");
    let speeds = comparison.entries.iter().map(|entry| comparison.megabytes_per_second(entry));
    let fastest = speeds.clone().fold(0.0, f64::max);
    for (index, (entry, speed)) in comparison.entries.iter().zip(speeds).enumerate() {
        let (x, y) = (left + LABEL_WIDTH, top + LINE * (index + 1));
        let length = LONGEST_BAR * speed / fastest;
        let class = if entry.parser == RDGEN { RDGEN } else { "peer" };
        svg += &format!(
            "<g class=\"{class}\" transform=\"translate({x} {y})\">\
             <text x=\"-8\" text-anchor=\"end\">{}</text>\
             <rect y=\"-12\" width=\"{length:.1}\" height=\"15\" rx=\"2\"/>\
             <text x=\"{:.1}\">{}</text></g>\n",
            entry.parser,
            length + 6.0,
            figure(speed),
        );
    }
    svg
}

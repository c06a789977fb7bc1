//! A page with a table of quantities, each beside a picture of its runs and its interval. It has no script.

use super::page::HEAD;

const STYLE: &str = "body{font:14px/1.45 system-ui,sans-serif;color:#1c2530;background:#f8f9fb;max-width:1200px;margin:24px auto;\
    padding:0 20px;font-variant-numeric:tabular-nums}h1{overflow-wrap:anywhere}p{color:#5d6b7b;max-width:80ch}\
    .warning{color:inherit;background:#fdf3e0;border-left:3px solid #e08a1e;padding:8px 12px;max-width:none}\
    div{overflow-x:auto}table{border-collapse:collapse;background:#fff;width:100%}\
    td,th{padding:4px 8px;border-bottom:1px solid #dfe4ea;text-align:right;white-space:nowrap}\
    td:first-child,th:first-child{text-align:left}svg{display:block;margin-left:auto}summary{margin:16px 0;cursor:pointer}";

/// The colour of each setting's runs. The last setting always has the last.
const COLOURS: [&str; 3] = ["#d9731a", "#3f9b6e", "#1c2530"];

/// The picture's width, and the height of each setting's line in it, in pixels.
const WIDTH: f64 = 260.0;
const LINE: f64 = 12.0;

/// A page of quantities with their errors. All its text is shown as text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ErrorBarsPage {
    /// The heading.
    pub title: String,
    /// The warnings, which come first.
    pub warnings: Vec<String>,
    /// Paragraphs that explain the table.
    pub notes: Vec<String>,
    /// The titles of the table's columns.
    pub titles: Vec<String>,
    /// The quantities.
    pub rows: Vec<ErrorBars>,
}

/// One quantity of an [`ErrorBarsPage`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ErrorBars {
    /// The text for each column.
    pub cells: Vec<String>,
    /// The ends of the band that is drawn.
    pub interval: [f64; 2],
    /// For each of up to three settings, its name and the values of its runs.
    pub samples: Vec<(String, Vec<f64>)>,
    /// Whether it is in the first table. The others are in one that is folded away.
    pub is_main: bool,
}

impl ErrorBarsPage {
    /// A page with no rows yet.
    pub fn new(title: &str, titles: Vec<String>) -> Self {
        Self {
            title: title.to_owned(),
            titles,
            ..Self::default()
        }
    }

    /// The whole page.
    pub fn to_html(&self) -> String {
        let paragraphs = |tag: &str, texts: &[String]| {
            String::from_iter(
                texts
                    .iter()
                    .map(|text| format!("{tag}{}</p>\n", escape(text))),
            )
        };
        format!(
            "{HEAD}\n<style>{STYLE}</style>\n<h1>{}</h1>\n{}{}{}<details><summary>Other quantities</summary>{}</details>\n</html>\n",
            escape(&self.title),
            paragraphs(r#"<p class="warning">"#, &self.warnings),
            paragraphs("<p>", &self.notes),
            self.table(true),
            self.table(false),
        )
    }

    fn table(&self, is_main: bool) -> String {
        let cells = |tag: &str, texts: &[String]| {
            String::from_iter(
                texts
                    .iter()
                    .map(|text| format!("<{tag}>{}</{tag}>", escape(text))),
            )
        };
        let settings = self.rows.first().into_iter().flat_map(ErrorBars::settings);
        let key = settings.map(|(colour, name, _)| {
            format!(r#"<span style="color:{colour}">● {}</span> "#, escape(name))
        });
        let rows = (self.rows.iter().filter(|row| row.is_main == is_main)).map(|row| {
            format!(
                "<tr>{}<td>{}</td></tr>\n",
                cells("td", &row.cells),
                row.picture()
            )
        });
        format!(
            "<div><table><tr>{}<th>{}<span style=\"background:#cfe2f2\">&nbsp;95%&nbsp;</span></th></tr>\n{}</table></div>\n",
            cells("th", &self.titles),
            String::from_iter(key),
            String::from_iter(rows)
        )
    }
}

impl ErrorBars {
    /// A row with no runs yet.
    pub fn new(cells: Vec<String>, interval: [f64; 2]) -> Self {
        Self {
            cells,
            interval,
            ..Self::default()
        }
    }

    fn settings(&self) -> impl Iterator<Item = (&'static str, &str, &[f64])> {
        self.samples
            .iter()
            .enumerate()
            .map(|(index, (name, values))| {
                let colour = if index + 1 == self.samples.len() {
                    2
                } else {
                    index % 2
                };
                (COLOURS[colour], name.as_str(), &values[..])
            })
    }

    /// A dot for each run over the interval's band, on an axis that just holds them all.
    fn picture(&self) -> String {
        let all = (self.samples.iter().flat_map(|entry| &entry.1)).chain(&self.interval);
        let [least, most] = all.fold(self.interval, |[least, most], &value| {
            [least.min(value), most.max(value)]
        });
        let place = |value: f64| match most > least {
            true => LINE / 2.0 + (WIDTH - LINE) * (value - least) / (most - least),
            false => WIDTH / 2.0,
        };
        let ([left, right], height) = (self.interval.map(place), LINE * self.samples.len() as f64);
        let dots = (0..).zip(self.settings()).flat_map(|(line, (colour, _, values))| {
            let y = LINE * (f64::from(line) + 0.5);
            values.iter().map(move |&value| {
                format!(r#"<circle cx="{:.1}" cy="{y}" r="3" fill="{colour}" opacity="0.7"><title>{value:e}</title></circle>"#, place(value))
            })
        });
        format!(
            r##"<svg width="{WIDTH}" height="{height}"><rect x="{left:.1}" width="{:.1}" height="{height}" fill="#cfe2f2"/>{}</svg>"##,
            (right - left).max(1.0),
            String::from_iter(dots)
        )
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

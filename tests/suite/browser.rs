//! The report, as a real browser shows it.

use crate::support::Scratch;
use serde_json::Value;

/// It has a redundant axiom, needed ones and an invalid one.
const RULES: &str =
    "include \"bccsp\" axiom D: x + x + y = y + x  axiom T: m.(x + y) = m.x + m.y for m: action";

/// Opens each part as a reader would, and puts what it sees in the place of the page.
const PROBE: &str = r#"<script>onload = () => {
  const all = it => [...document.querySelectorAll(it)];
  const shown = it => all(it).filter(part => part.checkVisibility()).length;
  const parts = ['mark', 'table.grid', 'polyline.marked'], before = parts.map(shown);
  const reached = all('summary').every(it => { it.focus(); it.click(); return document.activeElement == it; });
  const { backgroundColor, color } = getComputedStyle(document.body);
  const [paper, ink] = [backgroundColor, color].map(it => +it.match(/\d+/)[0]);
  const { scrollWidth, clientWidth } = document.documentElement;
  const loaded = performance.getEntriesByType('resource').length;
  document.body.textContent = 'SEEN' + JSON.stringify(
    { before, after: parts.map(shown), reached, paper, ink, fits: scrollWidth <= clientWidth, loaded }) + 'SEEN';
}</script>"#;

fn chromium(scratch: &Scratch, flags: &str) -> String {
    let script = format!(
        "timeout 120 chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
         --disable-background-networking --disable-component-update --user-data-dir=profile \
         $([ $(id -u) = 0 ] && echo --no-sandbox) {flags} \"file://$PWD/page.html\""
    );
    scratch.shell(&script).stdout
}

#[test]
#[ignore = "needs chromium"]
fn the_report_opens_its_evidence_in_light_and_dark_and_on_a_small_screen() {
    let scratch = Scratch::with_rules(RULES);
    scratch
        .write("page.html", scratch.run(&["check", "my.rules", "--format", "html"]).stdout + PROBE);
    for (flags, is_dark) in [
        ("--window-size=1200,900", false),
        ("--window-size=500,900 --blink-settings=preferredColorScheme=0", true),
    ] {
        let page = chromium(&scratch, &format!("--dump-dom {flags}"));
        let seen: Value = serde_json::from_str(page.split("SEEN").nth(1).expect(&page)).unwrap();
        let number = |value: &Value| value.as_i64().unwrap();
        assert!(
            (0..3).all(|at| number(&seen["after"][at]) > number(&seen["before"][at])),
            "{seen}"
        );
        assert!(seen["reached"] == true && seen["fits"] == true && seen["loaded"] == 0, "{seen}");
        let contrast = number(&seen["paper"]) - number(&seen["ink"]);
        assert!(if is_dark { contrast < -150 } else { contrast > 150 }, "{seen}");
    }
}

#[test]
#[ignore = "needs chromium and pdftotext"]
fn a_printed_report_has_the_evidence_that_is_folded_on_the_screen() {
    let scratch = Scratch::with_rules(RULES);
    scratch.write("page.html", scratch.run(&["check", "my.rules", "--format", "html"]).stdout);
    chromium(&scratch, "--print-to-pdf=page.pdf");
    let text = scratch.shell("pdftotext page.pdf -").stdout;
    assert!(
        ["Verdicts", "tells the sides of", "has the value 0 on the left"]
            .iter()
            .all(|it| text.contains(it)),
        "{text}"
    );
}

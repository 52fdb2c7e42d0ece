//! The class's report, and the folders beside it.

use std::io::Write;

use serde_json::Value;

use crate::fixture::{Folder, RIGHT, Ran, stops_early};

/// The page allows no script, so this runs in a page of its own, with the report in frames of two widths.
const PROBE: &str = r##"<iframe src=grades/report.html width=1280 height=800></iframe>
<iframe src=grades/report.html width=390 height=800></iframe><pre id=found></pre>
<script>onload = () => {
  const [wide, narrow] = [0, 1].map(n => frames[n].document);
  const colour = selector => getComputedStyle(wide.querySelector(selector)).color;
  const links = selector => [...wide.querySelectorAll(selector)].map(a => a.getAttribute("href").slice(1));
  found.textContent = JSON.stringify({
    table: wide.querySelector("#roster").getBoundingClientRect().top,
    rows: wide.querySelectorAll("#roster tr").length,
    contents: links("nav a"),
    sections: [...wide.querySelectorAll("h2")].map(heading => heading.id),
    broken: links("a").filter(id => !wide.getElementById(id)),
    repaired: [wide.querySelector("#roster .repaired").textContent, colour(".repaired") == colour(".invalid")],
    sideways: [wide, narrow].map(page => page.documentElement.scrollWidth > page.documentElement.clientWidth),
  });
}</script>"##;

#[test]
fn in_a_browser_the_class_is_on_the_first_screen_and_every_link_leads_somewhere() {
    let folder = Folder::new();
    let browsers = ["chromium", "chromium-browser", "google-chrome"];
    let Some(browser) = browsers
        .into_iter()
        .find(|name| folder.command(name, "--version").output().is_ok_and(|it| it.status.success()))
    else {
        let _ = writeln!(std::io::stderr(), "note: no Chromium, so the report is not tested in a browser");
        return;
    };
    for student in 0..60 {
        let text = [RIGHT, &stops_early(), "int main( {", "%PDF"][student % 4].to_owned();
        folder.write(&format!("class/student{student}_{}_{}_sum.c", 100 + student, 900 + student), text);
    }
    folder.grade("class");
    folder.write("probe.html", PROBE);
    let options = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --user-data-dir=profile --allow-file-access-from-files --dump-dom";
    let mut command = folder.command(browser, options);
    // SAFETY: it takes nothing and cannot fail.
    command.args((rustix::process::geteuid().as_raw() == 0).then_some("--no-sandbox"));
    let ran = Ran::from(command.arg(format!("file://{}", folder.path("probe.html").display())).output().unwrap());
    let found = ran.out.split_once("id=\"found\">").and_then(|(_, rest)| rest.split('<').next());
    let found: Value = serde_json::from_str(found.unwrap_or_default()).unwrap_or_else(|_| panic!("{ran:?}"));

    assert!(found["table"].as_f64().unwrap() < 700. && found["rows"] == 61, "{found}");
    assert!(found["contents"] == found["sections"] && found["contents"][0] == "attention", "{found}");
    assert_eq!(found["broken"], serde_json::json!([]));
    assert_eq!(found["repaired"], serde_json::json!(["✗ fails (repaired)", true]));
    assert_eq!(found["sideways"], serde_json::json!([false, false]));
}

#[test]
fn unproven_programs_are_grouped_and_an_adopted_one_gets_its_group_proved() {
    // Each ends on every input only if the Collatz sequence does, which no prover will show.
    let detour = |name: &str, walk: &str| {
        let helper = format!("static void {name}(unsigned long long m) {{ {walk} }}\nint main(void)");
        RIGHT
            .replace("int main(void)", &helper)
            .replace("    return 0;", &format!("    {name}(n + 1u);\n    return 0;"))
    };
    let looping = "while (m > 1) m = m % 2 ? 3 * m + 1 : m / 2;";
    let folder = Folder::new();
    let reference = crate::fixture::REFERENCE.replace("zebra <= zebra_limit", "zebra <= zebra_limit % 9");
    folder.write("course/sum/reference.c", reference.replace("<= 30", "<= 2000000000"));
    let programs = [
        ("ada", detour("walk", looping)),
        ("bo", detour("stroll", &looping.replace("while (m > 1)", "for (; m > 1;)"))),
        ("cy", detour("walk", "if (m > 1) walk(m % 2 ? 3 * m + 1 : m / 2);")),
    ];
    for (name, text) in &programs {
        folder.write(&format!("class/{name}.c"), text.replace("i <= n", "i <= n % 9"));
    }
    let ran = folder.grade("class");
    assert!(
        ran.out.contains("2  approach-1: 2 loops") && ran.out.contains("1  approach-2: 1 loop, recursion"),
        "{ran:?}"
    );
    assert_eq!(folder.read("grades/approaches/approach-1.c"), folder.read("class/ada.c"));
    assert_eq!(folder.rows(&["score", "evidence"]), ["100.0|well-tested"; 3]);

    folder.write("course/sum/references/walk.c", folder.read("grades/approaches/approach-1.c"));
    std::fs::remove_file(folder.path("class/cy.c")).unwrap();
    folder.grade("class");
    assert_eq!(folder.rows(&["verdict"]), ["verified", "verified"]);
    assert!(!folder.path("grades/approaches/approach-1.c").exists());
}

#[test]
fn grading_again_removes_what_is_stale_and_nothing_else() {
    let folder = Folder::new();
    for name in ["ada.c", "bo/one.c", "bo/two.c"] {
        folder.write(&format!("class/{name}"), stops_early());
    }
    folder.grade("class");
    folder.write("grades/patches/notes.txt", "mine");
    std::fs::remove_dir_all(folder.path("class/bo")).unwrap();
    folder.grade("class");
    let exists = |name: &str| folder.path(&format!("grades/{name}")).exists();
    assert!(["patches/ada.patch", "gradescope/ada/results.json", "patches/notes.txt"].into_iter().all(exists));
    assert!(!["patches/bo", "gradescope/bo"].into_iter().any(exists));
}

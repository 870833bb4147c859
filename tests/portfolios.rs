//! Registers, rankings, programmes and second runs.

use qra_harness::{close, has, one_loss, project};

use crate::site::Site;

/// Each slope kills `people` at `rate` a year; works cost `cost` and remove nine tenths of that.
fn site(portfolio: &str, register: impl AsRef<[u8]>) -> Site {
    let site = Site::new();
    let works = "[options.fix]\ncapital_cost = 'cost'\nlife_years = 10\n\
                 parameters = { rate = 'rate / 10' }\n[economics]\ndiscount_rate = 0";
    let model = format!(
        "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n[parameters]\nrate = 1e-6\n\
         people = 1\ncost = 1000\n{}{works}",
        one_loss("'rate'", "'people'")
    );
    site.write("p/model.toml", project(&model)).write("p/slopes.csv", register);
    site.write(
        "p/portfolio.toml",
        format!(
            "format = 1\n[portfolio]\ntitle = 'P'\ndate = 2026-12-20\nregister = 'slopes.csv'\n\
             model = 'model.toml'\n{portfolio}"
        ),
    );
    site
}

const THREE: &str = "id,district,rate,people,cost,lon,lat\nA,North,1e-5,2,1000,114.1,22.3\n\
                     B,South,1e-3,3,5000,114.2,22.4\nC,North,2e-5,10,100,114.3,22.5\n";

fn column(list: &serde_json::Value, key: &str) -> String {
    list.as_array().unwrap().iter().map(|entry| entry[key].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_ranking_the_totals_and_the_programme() {
    let site = site("group_by = ['district']\nbudget = 1200", THREE);
    let json = site.ok("run p --json").json();
    assert_eq!(column(&json["slopes"], "id"), "B C A");
    close(json["pll"].as_f64().unwrap(), 3.22e-3, 1e-12);
    close(json["totals"]["district"][1]["pll"].as_f64().unwrap(), 2.2e-4, 1e-12);
    close(json["fn_curve"][1]["f"].as_f64().unwrap(), 1.02e-3, 1e-12);
    // C costs 10 a year to save 1.8e-4 lives. B is next by value, but is over the budget.
    let programme = &json["programme"];
    assert_eq!(
        (column(&programme["works"], "id").as_str(), &programme["still_unacceptable"]),
        ("C A", &serde_json::json!(["B"]))
    );
    close(programme["works"][0]["cost_per_life_saved"].as_f64().unwrap(), 10.0 / 1.8e-4, 1e-12);
    close(programme["pll"].as_f64().unwrap(), 3.022e-3, 1e-12);

    site.ok("report p --top 1 --id A");
    assert_eq!(
        ["A", "B", "C"].map(|id| site.path(&format!("reports/p/slopes/{id}/report.pdf")).exists()),
        [true, true, false]
    );
    close(site.json("reports/p/slopes/A/results.json")["pll"].as_f64().unwrap(), 2e-5, 1e-12);
    assert_eq!(
        site.json("reports/p/slopes.geojson")["features"][0]["geometry"]["coordinates"],
        serde_json::json!([114.2, 22.4])
    );
    has(&site.ok("verify reports/p/slopes/B/report.pdf").out, "From the register: people = 3.0|Verified");
    site.ok("verify reports/p/portfolio.pdf");
    has(&site.ok("report p --out north --filter district=north --filter pll>1e-4").err, "1 written");
    assert!(site.path("north/p/slopes/C").exists());
}

#[test]
fn bad_rows_are_named_and_the_rest_are_assessed() {
    let site = site("", "id,rate,peeple\nA,1e-5,2\nB,often,2\nC,-1,2\nD,1e-5,2\nD,2e-5,2\nE,,2\n");
    let ran = site.fails(
        "run p --json",
        "row 3|`rate`|often|row 4|duplicate id `D`|peeple|`people`|is empty, so the model's value|4 of 6 \
         slopes",
    );
    assert_eq!(
        (column(&ran.json()["slopes"], "id").as_str(), &ran.json()["complete"]),
        ("A E", &false.into())
    );
    close(ran.json()["pll"].as_f64().unwrap(), 1.1e-5, 1e-12);
    site.fails("run p", "Total of 2 (incomplete)");
    site.fails("report p", "2 written");
    has(&site.text("reports/p/not-assessed.csv"), "often");
    has(&site.text("reports/p/ranking.csv"), "incomplete");
}

#[test]
fn models_are_chosen_by_a_column_and_members_are_reported_once() {
    let site = site(
        "model_column = 'kind'\nmembers = ['own']\n[models]\nbig = 'big.toml'\n[columns]\n\
         rate = { column = 'per century', scale = 0.01 }",
        "id,kind,per century\nA,big,1e-3\nB,,1e-3\n",
    );
    site.write("p/big.toml", project(&format!("[parameters]\nrate = 1\n{}", one_loss("'rate'", "50"))))
        .write("p/own/project.toml", project(&one_loss("1e-4", "2")));
    site.ok("report .");
    let json = site.json("reports/p/results.json");
    assert_eq!(column(&json["slopes"], "id"), "A own B");
    close(json["pll"].as_f64().unwrap(), 7.1e-4, 1e-12);
    assert!(site.path("reports/p/slopes/own/report.pdf").exists() && !site.path("reports/own").exists());
}

#[test]
fn a_register_may_be_a_workbook_with_several_sheets() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "Notes").unwrap();
    let sheet = workbook.add_worksheet().write(0, 0, "Register of slopes").unwrap();
    sheet
        .write_row(2, 1, ["ID", "Rate (1/yr)", "People"])
        .unwrap()
        .write_row(3, 1, [7.0, 1e-5, 4.0])
        .unwrap();
    let site = site("", "");
    site.write("p/slopes.xlsx", workbook.save_to_buffer().unwrap()).edit(
        "p/portfolio.toml",
        "slopes.csv",
        "slopes.xlsx",
    );
    close(site.pll("p"), 4e-5, 1e-12);
}

#[test]
fn a_cell_like_a_formula_stays_text() {
    use calamine::Reader;
    let site = site("", "id,name,rate\n=1+1,@SUM(A1),1e-5\n../11NW-B/C 90,#panic(),1e-6\n");
    site.ok("report p");
    has(&site.text("reports/p/ranking.csv"), "'=1+1|'@SUM(A1)");
    let mut workbook: calamine::Xlsx<_> =
        calamine::open_workbook(site.path("reports/p/portfolio.xlsx")).unwrap();
    assert!(workbook.worksheet_formula("Ranking").unwrap().is_empty());
    assert!(workbook.worksheet_range("Ranking").unwrap().cells().any(|(.., cell)| cell == "=1+1"));
    assert_eq!(site.path("reports/p/slopes").read_dir().unwrap().count(), 2);
}

#[test]
fn a_second_run_renders_only_what_changed() {
    let site = site("", THREE);
    has(&site.ok("report p").err, "3 written, 0 up to date");
    has(&site.ok("report p").err, "Up to date|0 written, 3 up to date");
    has(&site.edit("p/slopes.csv", "2e-5", "3e-5").ok("report p").err, "1 written, 2 up to date");
    std::fs::remove_file(site.path("reports/p/slopes/A/report.pdf")).unwrap();
    has(&site.ok("report p").err, "1 written");
    site.write("firm/facts.md", "").ok("report p --templates firm --top 0");
    has(
        &site.edit("p/slopes.csv", "\nA,", "\nZ,").ok("report p --templates firm").err,
        "3 written|no longer in the register: A",
    );
    assert!(site.path("reports/p/slopes/A/report.pdf").exists());
}

#[test]
fn a_killed_run_leaves_no_broken_pdf_and_resumes() {
    let site = site("", (1..=30).fold("id,rate\n".to_owned(), |rows, n| format!("{rows}S{n},{n}e-6\n")));
    let mut child = site.command("report p --jobs 1").stderr(std::process::Stdio::null()).spawn().unwrap();
    while !site.path("reports/p/slopes/S27").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_micros(100));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let pdf = |out: &str, n: usize| std::fs::read(site.path(&format!("{out}/p/slopes/S{n}/report.pdf")));
    let left: Vec<_> = (1..=30).filter_map(|n| Some((n, pdf("reports", n).ok()?))).collect();
    site.ok("report p --jobs 2 --out whole");
    assert!(left.len() >= 3 && left.iter().all(|(n, bytes)| *bytes == pdf("whole", *n).unwrap()));
    assert!(
        !site.ok("report p").err.contains(" 0 up to date")
            && (1..=30).all(|n| pdf("reports", n).unwrap() == pdf("whole", n).unwrap())
    );
}

#[test]
fn a_diff_lists_the_slopes_that_came_went_and_moved_with_the_columns_that_moved_them() {
    let (old, new) = (site("", THREE), "id,rate,people,cost\nA,1e-3,2,2000\nB,1e-3,3,9000\nD,1e-6,1,100\n");
    old.write("p/new.csv", new)
        .write("p/new.toml", old.text("p/portfolio.toml").replace("slopes.csv", "new.csv"));
    let printed = old.ok("diff p/portfolio.toml p/new.toml").out;
    let ids = |heading: &str| {
        let rows = printed.lines().skip_while(|it| !it.starts_with(heading)).skip(1);
        String::from_iter(rows.map_while(|it| it.split_whitespace().next()))
    };
    assert_eq!(
        ["Slopes added", "Slopes removed", "Slopes that moved"].map(ids),
        ["D", "C", "A"],
        "{printed}"
    );
    has(&printed, "Unacceptable|rate 0.00001 -> 0.001 (also changed: cost 1000 -> 2000)");
    let lost = old.write("p/new.csv", THREE.replace("rate", "rat")).ok("diff p/portfolio.toml p/new.toml");
    has(
        &format!("{}{}", lost.out, lost.err),
        "rate 0.001 -> (no value)|new warning: the column `rat` is not used",
    );
    assert!(!lost.out.contains("its model"));
}

#[test]
fn the_hillside_example_s_results_keep_their_outlines_and_verify() {
    let site = Site::new();
    let example = qra_harness::repository().join("projects/hillside-portfolio");
    assert!(site.command("report --top 1 --out out").arg(example).output().unwrap().status.success());
    let features = site.json("out/hillside-portfolio/slopes.geojson")["features"].as_array().unwrap().clone();
    assert!(features.len() == 25 && features.iter().all(|it| it["geometry"]["type"] == "Polygon"));
    has(&site.ok("verify out/hillside-portfolio/portfolio.pdf").out, "Verified");
}

#[test]
fn a_filter_that_cannot_be_meant_is_refused() {
    let site = Site::new();
    site.portfolio("a", "slopes.csv", "id,rate\nA,0.1\n");
    site.fails("report a --filter pll<1e-5/yr", "is a number");
    site.fails("report a --filter verdict=unaceptable", "no verdict|unacceptable");
}

/// The first option lowers only the highest risk, and the second saves lives but raises it.
#[test]
fn works_that_move_the_risk_between_people_are_verified_and_counted() {
    let site = Site::new();
    let model = "criteria = 'ags-2007'\ndevelopment = 'existing'\n[parameters]\nrate = 1e-3\nmost = 0.5\ncrowd = 9\n\
                 [groups.g]\npeople = 'crowd'\npresence = 0.01\nmost_exposed = 'most'\n[hazards.h]\nfrequency = 'rate'\n\
                 tree = 't'\n[[trees.t.outcomes]]\nlethality.g = 1\n[options.a]\nannual_cost = 5\nparameters.most = 0.02\n\
                 [options.b]\nannual_cost = 5\nparameters = { most = 1, crowd = 1 }";
    site.portfolio("a", "slopes.csv", "id,rate\nA,1e-3\nB,1.5e-4\n")
        .write("a/model.toml", qra_harness::project(model));
    site.ok("report a --top 0");
    site.ok("verify reports/a/portfolio.pdf");
    let ran = site
        .edit("a/portfolio.toml", "register", "programme = 'ranking'\nyearly_budget = 9\nregister")
        .ok("run a --json");
    has(&ran.err, "on `B`, which puts that slope above a limit");
    assert_eq!(ran.json()["programme"]["years"][0]["unacceptable"], 2);
}

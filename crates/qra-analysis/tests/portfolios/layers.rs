//! Registers and tables from GIS files. GDAL 3.6 made the others in `layers` from `slopes.geojson`, and the degrees are
//! those of PROJ 9.1.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::Index;
use qra_harness::{close, has, one_loss, project, seeded};
use qra_model::{Diagnostics, MemoryFolder, Project};
use qra_results::PortfolioResults;

use crate::{register, try_assess, whole};

const FILES: [&str; 3] = ["'slopes.geojson'", "'slopes.shp'", "'slopes.gpkg'\nlayer = 'slopes'"];

fn layers() -> MemoryFolder {
    let files =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/portfolios/layers").read_dir().unwrap().flatten();
    files
        .map(|it| (it.file_name().into_string().unwrap(), std::fs::read(it.path()).unwrap().into()))
        .collect()
}

fn model() -> String {
    format!("[parameters]\nrate = 1\npeople = 1\n{}", one_loss("'rate'", "'people'"))
}

fn read(files: MemoryFolder, file: &str) -> Result<PortfolioResults, Diagnostics> {
    try_assess(files, &format!("register = {file}"), &model())
}

/// To about a metre.
#[track_caller]
fn is_at(found: Option<(f64, f64)>, longitude: f64, latitude: f64) {
    let (x, y) = found.unwrap();
    assert!((x - longitude).hypot(y - latitude) < 1e-5, "{x}, {y}");
}

#[test]
fn each_format_gives_the_same_slopes_in_the_same_places() {
    for file in FILES {
        let results = whole(read(layers(), file));
        close(results.pll, 0.125 + 2e-3 + 1e-6, 1e-12);
        let [b, c, a] = &results.slopes[..] else { panic!("{file}") };
        assert_eq!(
            (a.name.as_deref(), c.location, results.geographic),
            (Some("石硤尾"), None, true),
            "{file}"
        );
        is_at(a.location, 114.165_537_06, 22.328_484_48);
        is_at(b.location, 113.941_564_24, 22.237_647_12);
        assert_eq!(a.shape.as_ref().unwrap().paths()[0].len(), 5);
        has(&results.warnings.to_string(), "left off the map (row 3)|`people` is empty");
    }
}

#[test]
fn a_grid_s_columns_are_converted_by_their_code() {
    for (epsg, point, longitude, latitude) in [
        (2326, "835100,821050", 114.165_537_06, 22.328_484_48),
        (27700, "530000,180000", -0.128_353_94, 51.503_990_83),
        (2056, "2600000,1200000", 7.438_632_42, 46.951_082_77),
        (2193, "1749000,5427000", 174.779_580_85, -41.294_702_69),
        (7856, "334000,6250000", 151.205_137_28, -33.877_291_06),
        (2227, "6000000,2100000", -122.442_725_6, 37.746_199_23),
    ] {
        let results =
            register(&format!("epsg = {epsg}"), &model(), &format!("id,easting,northing\nA,{point}\n"));
        is_at(results.slopes[0].location, longitude, latitude);
    }
    assert_eq!(
        register("epsg = 2326", &model(), "id,easting,northing\nA,114.1,22.3\n").slopes[0].location,
        None
    );
    let unknown = register("epsg = 99", &model(), "id,easting,northing\nA,5,6\n");
    assert_eq!((unknown.geographic, unknown.slopes[0].location), (false, Some((5.0, 6.0))));
    has(&unknown.warnings.to_string(), "EPSG:99 is not a known code");
}

#[test]
fn a_grid_that_two_datums_share_is_in_doubt() {
    // That of Greece, which lies 300 m from the same grid in the Baltic states.
    let greek = "PROJCS[\"Greek_Grid\",GEOGCS[\"GCS_GGRS_1987\",DATUM[\"D_GGRS_1987\",SPHEROID[\"GRS_1980\",6378137.0,298.257222101]],\
        PRIMEM[\"Greenwich\",0.0],UNIT[\"Degree\",0.0174532925199433]],PROJECTION[\"Transverse_Mercator\"],\
        PARAMETER[\"False_Easting\",500000.0],PARAMETER[\"False_Northing\",0.0],PARAMETER[\"Central_Meridian\",24.0],\
        PARAMETER[\"Scale_Factor\",0.9996],PARAMETER[\"Latitude_Of_Origin\",0.0],UNIT[\"Meter\",1.0]]";
    let mut files = layers();
    files.insert("slopes.prj".into(), greek.as_bytes().into());
    has(&whole(read(files, FILES[1])).warnings.to_string(), "offset of the datum");
}

#[test]
fn a_layer_that_cannot_be_read_says_why() {
    let refused =
        |files, file, parts| has(&read(files, file).map(|it| it.pll).unwrap_err().to_string(), parts);
    refused(layers(), "'slopes.gpkg'", "several layers|`other`, `slopes`");
    refused(layers(), "'slopes.dbf'", "name the .shp file");
    let mut files = layers();
    files.remove("slopes.dbf");
    files.insert("slopes.gpkg-wal".into(), b"changes"[..].into());
    refused(files.clone(), FILES[1], "the .dbf file");
    refused(files, FILES[2], "open in another program");
}

#[test]
fn a_project_s_table_may_be_a_layer() {
    for file in FILES {
        let text = project(&format!(
            "[tables.cuts]\nfile = {file}\ncolumns.rate = 'Falls'\n\
             [hazards.fall]\neach = 'cuts'\nfrequency = 'rate'\ntree = 't'\n[[trees.t.outcomes]]\nfatalities = 2"
        ));
        let mut files = layers();
        files.insert("project.toml".into(), text.as_bytes().into());
        let project = Project::read(&files, "project.toml").unwrap_or_else(|errors| panic!("{errors}"));
        close(qra_analysis::assess(&project).unwrap().pll, 2.0 * 0.126_000_25, 1e-12);
    }
}

proptest! {
    #![proptest_config(seeded(std::env::var("QRA_FUZZ").map_or(300, |cases| cases.parse().unwrap())))]

    #[test]
    fn a_damaged_layer_is_read_or_refused(
        which in 0..6_usize,
        edits in prop::collection::vec((any::<Index>(), prop::sample::select(&b"\x00\x01\x7f\x80\xff9-,[\""[..])), 1..6),
        end in prop::option::weighted(0.1, any::<Index>()),
    ) {
        let (part, file) = [("geojson", 0), ("shp", 1), ("shx", 1), ("dbf", 1), ("prj", 1), ("gpkg", 2)][which];
        let (mut files, name) = (layers(), format!("slopes.{part}"));
        let mut bytes = files[&name].to_vec();
        edits.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        bytes.truncate(end.map_or(bytes.len(), |it| it.index(bytes.len())));
        files.insert(name, bytes.into());
        match read(files, FILES[file]) {
            Ok(results) => prop_assert!(results.pll.is_finite() && results.complete != results.errors.has_errors()),
            Err(errors) => prop_assert!(errors.has_errors()),
        }
    }
}

#[test]
fn a_place_far_from_all_the_others_is_warned_of() {
    let warnings = |east: &str| {
        let rows = format!(
            "id,easting,northing\nA,835000,815000\nB,{east},815200\nC,835900,816100\nD,836000,816000\n"
        );
        register("", &model(), &rows).warnings.to_string()
    };
    has(&warnings("35400"), "lies far from all the others|slopes.csv:3");
    assert!(!warnings("839400").contains("lies far"));
}

#[test]
fn a_layers_empty_cells_are_warned_of_in_order_and_only_if_they_matter() {
    let feature = |at: u32| {
        let value = if at == 1 { "1" } else { "null" };
        format!(
            r#"{{"type":"Feature","properties":{{"id":"S{at}","rate":{value},"spare":{value}}},
                "geometry":{{"type":"Point","coordinates":[114.{at:02},22]}}}}"#
        )
    };
    let layer = format!(
        r#"{{"type":"FeatureCollection","features":[{}]}}"#,
        Vec::from_iter((1..12).map(feature)).join(",")
    );
    let files = MemoryFolder::from([("s.geojson".into(), layer.as_bytes().into())]);
    let model = model().replace("[parameters]", "[parameters]\nspare = 1");
    let warnings = whole(try_assess(files, "register = 's.geojson'", &model)).warnings.to_string();
    assert!(warnings.find("row 2, `S2`").unwrap() < warnings.find("row 10, `S10`").unwrap());
    assert!(!warnings.contains("`spare` is empty"));
}

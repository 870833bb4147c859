//! Word's schema fixes the order of properties, and docx-rs has another.

use roxmltree::{Document, Node};

/// For each element, its children in the order of ECMA-376, as far as they are used here.
const ORDERS: [(&str, &str); 7] = [
    (
        "pPr",
        "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr shd tabs spacing ind jc outlineLvl rPr sectPr",
    ),
    ("rPr", "rStyle rFonts b bCs i iCs caps strike color spacing sz szCs u shd vertAlign"),
    ("tblPr", "tblStyle tblW jc tblInd tblBorders tblLayout tblCellMar"),
    ("tcPr", "tcW gridSpan tcBorders shd vAlign"),
    ("sectPr", "headerReference footerReference type pgSz pgMar pgNumType cols titlePg docGrid"),
    ("style", "name basedOn next link uiPriority semiHidden unhideWhenUsed qFormat pPr rPr tblPr"),
    ("lvl", "start numFmt lvlRestart pStyle isLgl suff lvlText lvlJc pPr rPr"),
];

pub(crate) fn in_schema_order(xml: &str) -> String {
    let Ok(document) = Document::parse(xml) else { return xml.to_owned() };
    let root = document.root_element();
    let mut out = xml[..root.range().start].to_owned();
    write(root, xml, &mut out);
    out
}

fn write(node: Node, xml: &str, out: &mut String) {
    let (Some(first), Some(last)) = (node.first_child(), node.last_child()) else {
        return *out += &xml[node.range()];
    };
    if !first.is_element() {
        return *out += &xml[node.range()];
    }
    let mut children: Vec<Node> = node.children().collect();
    if let Some((_, order)) = ORDERS.iter().find(|(name, _)| node.tag_name().name() == *name) {
        children.sort_by_key(|child| {
            order.split(' ').position(|name| child.tag_name().name() == name).unwrap_or(usize::MAX)
        });
    }
    *out += &xml[node.range().start..first.range().start];
    children.into_iter().for_each(|child| write(child, xml, out));
    *out += &xml[last.range().end..node.range().end];
}

#[cfg(test)]
mod tests {
    #[test]
    fn properties_are_sorted_and_nothing_else_moves() {
        let paragraph =
            |properties: &str| format!("<p><pPr>{properties}</pPr><r><t>b &amp; a</t></r><r/></p>");
        assert_eq!(
            super::in_schema_order(&paragraph("<rPr/><jc a='1'/><pStyle/>")),
            paragraph("<pStyle/><jc a='1'/><rPr/>")
        );
    }
}

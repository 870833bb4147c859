// The look of a report. Its content arrives as data, so nothing that a user wrote is ever markup.
#import "equations.typ": equations

// Tells the program that this layout sets footnotes, floats and landscape pages.
#let layout-version = 2

#let doc = json("document.json")
#let accent = rgb(..doc.accent)
#let ink = if doc.ink == none { rgb(30, 35, 40) } else { rgb(..doc.ink) }
#let (paper, paper-width, paper-height) = if doc.paper == "letter" { ("us-letter", 8.5in, 11in) } else {
  ("a4", 210mm, 297mm)
}
#let muted = rgb(92, 100, 108)
#let rule = 0.4pt + rgb(200, 205, 210)
#let pale = accent.lighten(91%)
#let region-colours = (
  broadly_acceptable: rgb(46, 112, 62),
  alarp: rgb(158, 102, 0),
  intense_scrutiny: rgb(170, 76, 10),
  unacceptable: rgb(150, 36, 30),
)

#let shorten(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most - 1).join() + "…" } else { words }
}

#set document(title: doc.title, author: if doc.firm == none { () } else { doc.firm })
#set text(font: doc.fonts, size: 10.5pt, fill: ink, lang: "en", region: "gb", hyphenate: false)
#set par(leading: 0.62em, spacing: 1em)
#set page(
  paper: paper,
  // The text is 470 pt wide, as the charts are.
  margin: (x: (paper-width - 470pt) / 2, top: 72pt, bottom: 64pt),
  header: {
    set text(size: 8.5pt, fill: muted)
    block(width: 100%, inset: (bottom: 5pt), stroke: (bottom: rule), {
      shorten(doc.title, 70)
      h(1fr)
      if doc.reference != none { shorten(doc.reference, 30) }
      if doc.revision != none [ revision #shorten(doc.revision, 8)]
      if not doc.issued { h(8pt) + text(weight: "semibold", fill: region-colours.unacceptable)[DRAFT] }
    })
  },
  footer: context {
    set text(size: 8.5pt, fill: muted)
    if doc.firm == none [Quantitative risk assessment] else { shorten(doc.firm, 80) }
    [#h(1fr) Page #here().page() of #counter(page).final().first()]
  },
)

#show heading: it => block(sticky: true, {
  if it.numbering != none {
    counter(heading).display(it.numbering)
    h(0.6em)
  }
  it.body
})
#show heading: set text(fill: accent, weight: "semibold")
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(size: 17pt)
#show heading.where(level: 2): set text(size: 12.5pt)
#show heading.where(level: 3): set text(size: 10.5pt)
#set list(indent: 2pt, spacing: 0.75em)
#set enum(indent: 2pt, spacing: 0.75em)
#set math.equation(numbering: "(1)")
#show math.equation: set text(font: "New Computer Modern Math")
#show figure: set block(above: 1.4em, below: 1.4em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: it => block(width: 100%, sticky: it.position == top, align(left, {
  set text(size: 9.5pt)
  text(fill: accent, weight: "semibold")[#it.supplement #context it.counter.display(it.numbering)]
  h(0.7em)
  it.body
}))
#show footnote.entry: set text(size: 8.5pt)
#set place(clearance: 1.6em)
#show outline.entry.where(level: 1): set block(above: 0.9em)
#show outline.entry.where(level: 1): set text(weight: "semibold")

#let mono(body) = text(font: ("DejaVu Sans Mono", ..doc.fonts), size: 0.84em, body)
#let emphases = (
  strong: strong,
  emph: emph,
  strike: strike,
  code: mono,
  sub: sub.with(typographic: false),
  sup: super.with(typographic: false),
  note: text.with(fill: muted),
  "break": _ => linebreak(),
  footnote: footnote,
)

#let words(run) = {
  if type(run) == str {
    run
  } else if type(run) == array {
    run.map(words).join()
  } else if "style" in run {
    emphases.at(run.style)(words(run.text))
  } else if "link" in run {
    link(run.link, words(run.text))
  } else {
    ref(label(run.reference))
  }
}

#let labelled(body, id) = if id == none { body } else [#body#label(id)]

#let set-table(it) = {
  let sides = (left: left, center: center, right: right)
  let body = {
    set text(size: it.size * 1pt)
    set par(leading: 0.48em)
    table(
      columns: it.widths.map(share => share * 1fr),
      align: it.align.map(side => sides.at(side) + top),
      inset: (x: 5pt, y: 4.2pt),
      stroke: (x: none, y: rule),
      fill: (_, y) => if y == 0 { pale },
      table.header(..it.head.map(cell => text(weight: "semibold", fill: accent, words(cell)))),
      ..it.rows.map(row => row.map(words)).flatten(),
    )
  }
  if it.caption == none { return body }
  show figure: set block(breakable: it.long)
  labelled(figure(body, kind: table, caption: words(it.caption)), it.id)
}

#let parts = (
  cover: it => page(header: none, footer: none, background: place(top, rect(width: 100%, height: 14pt, fill: accent)), {
    if doc.logo != none { box(width: 200pt, image(doc.logo, alt: "Logo", height: 48pt, fit: "contain")); parbreak() }
    if it.firm != none { par(text(size: 12pt, weight: "semibold", it.firm)) }
    if not doc.issued {
      let red = region-colours.unacceptable
      place(top + right, box(stroke: 1.5pt + red, inset: 8pt, text(size: 16pt, weight: "semibold", fill: red)[DRAFT]))
    }
    v(1.1fr)
    text(size: 12pt, fill: accent, weight: "semibold", tracking: 0.08em, upper(it.kind))
    v(2pt)
    line(length: 56pt, stroke: 2pt + accent)
    v(8pt)
    show title: set text(size: if doc.title.len() > 120 { 18pt } else { 28pt }, weight: "semibold", fill: accent)
    show title: set par(leading: 0.45em)
    title(it.title)
    v(1.5fr)
    grid(
      columns: (100pt, 1fr),
      inset: (y: 7pt),
      stroke: (y: rule),
      ..it.facts.filter(fact => fact.at(1) != none).map(((name, value)) => (text(fill: muted, name), value)).flatten(),
    )
    v(0.2fr)
  }),
  // A heading without a number, on a new page.
  front: it => {
    pagebreak(weak: true)
    heading(numbering: none, it.title)
  },
  contents: it => {
    // It shares a page with the end of the summary, if it fits there whole.
    context {
      let is-long = query(heading).filter(it => it.level < 3).len() > 38
      if is-long { pagebreak(weak: true) }
      block(breakable: is-long, above: 2.5em, outline(title: it.title, depth: 2, indent: auto))
    }
    pagebreak(weak: true)
  },
  signatures: it => block(above: 2.5em, table(
    columns: (2fr, 4fr, 4fr, 2fr),
    inset: (_, y) => (x: 5pt, y: if y == 0 { 4.2pt } else { 16pt }),
    stroke: rule,
    fill: (_, y) => if y == 0 { pale },
    table.header(..("Role", "Name", "Signature", "Date").map(text.with(size: 9.5pt, weight: "semibold", fill: accent))),
    ..it.people.map(((role, name)) => (role, name, none, none)).flatten(),
  )),
  "page-break": it => if it.at("if_full", default: false) {
    block(above: 0pt, below: 0pt)[#metadata(none)<before-break>]
    context {
      let mark = query(selector(<before-break>).before(here())).at(-1, default: none)
      if mark == none or mark.location().position().y > 0.62 * paper-height { pagebreak(weak: true) }
    }
  } else { pagebreak(weak: true) },
  verdict: it => {
    let colour = if it.region == none { accent } else { region-colours.at(it.region) }
    let panel = (fill: colour.lighten(92%), stroke: (left: 4pt + colour), inset: (left: 14pt, rest: 11pt))
    block(width: 100%, ..panel, breakable: false, {
      par(text(size: 14pt, weight: "semibold", fill: colour, it.title))
      par(it.text)
    })
  },
  "key-figures": it => block(above: 1.2em, below: 1.4em, grid(
    columns: it.figures.map(_ => 1fr),
    column-gutter: 12pt,
    ..it.figures.map(((value, name)) => block(width: 100%, stroke: (top: 1pt + accent), inset: (top: 8pt), {
      text(size: 16pt, weight: "semibold", fill: accent, value)
      linebreak()
      text(size: 9pt, fill: muted, name)
    })),
  )),
  equation: it => {
    let (body, spoken, ..note) = equations.at(it.id)
    let numbering = if it.at("numbered", default: true) { "(1)" }
    labelled(math.equation(block: true, numbering: numbering, alt: spoken, body.body), it.at("label", default: none))
    note.map(par).join()
  },
)

#let set-figure(it) = {
  let picture = image.with(it.file, alt: it.alt)
  let wide = picture(width: 100%)
  let fitted = if it.page != none {
    let height = if it.page == "landscape" { paper-width } else { paper-height }
    picture(width: 100%, height: height - 205pt, fit: "contain")
  } else if it.width != none {
    context {
      let sized = picture(width: it.width * 470pt)
      if measure(sized).height > 600pt { picture(height: 600pt) } else { sized }
    }
  } else if it.file.starts-with("file-") {
    // The engineer's own pictures may be upright, and must leave room on the page.
    context if measure(wide, width: 470pt).height > 400pt { picture(height: 400pt) } else { wide }
  } else { wide }
  labelled(figure(fitted, caption: words(it.caption), placement: if it.floats { top }), it.id)
}

// The orientation of a block that has pages of its own.
#let own-page(it) = if it.kind == "figure" { it.page } else if it.kind == "table" and it.landscape { "landscape" }

#let on-page(orientation, body) = if orientation == "landscape" {
  page(flipped: true, margin: (x: (paper-height - 690pt) / 2, top: 64pt, bottom: 56pt), body)
} else { page(body) }

#let set-blocks(blocks, numbering: "1.1") = for (index, it) in blocks.enumerate() {
  let next = blocks.at(index + 1, default: (kind: none))
  let set-heading(it) = labelled(heading(level: it.level, numbering: if it.level < 3 { numbering }, words(it.text)), it.id)
  if own-page(it) != none {
    on-page(own-page(it), {
      if index > 0 and blocks.at(index - 1).kind == "heading" { set-heading(blocks.at(index - 1)) }
      if it.kind == "table" { set-table(it) } else { set-figure(it) }
    })
  } else if it.kind == "paragraph" {
    // Words that lead into an equation or a list stay with it.
    let leads = next.kind == "list" or next.kind == "part" and next.name == "equation"
    if leads { block(sticky: true, par(words(it.text))) } else { par(words(it.text)) }
  } else if it.kind == "heading" {
    // No figure floats out of its section.
    if it.level == 1 { place.flush() }
    if own-page(next) == none { set-heading(it) }
  } else if it.kind == "table" {
    set-table(it)
  } else if it.kind == "figure" {
    set-figure(it)
  } else if it.kind == "list" {
    let items = it.items.map(set-blocks)
    if it.start == none { list(tight: false, ..items) } else { enum(tight: false, start: it.start, ..items) }
  } else if it.kind == "quote" {
    block(width: 100%, stroke: (left: 2pt + accent), inset: (left: 10pt, y: 3pt), set-blocks(it.blocks))
  } else if it.kind == "code" {
    block(width: 100%, fill: pale, inset: 8pt, mono(it.code))
  } else if it.kind == "rule" {
    line(length: 100%, stroke: rule)
  } else if it.name == "appendices" {
    counter(heading).update(0)
    set heading(supplement: [Appendix])
    set-blocks(blocks.slice(index + 1), numbering: "A.1")
    break
  } else {
    parts.at(it.name)(it.data)
  }
}

#set-blocks(doc.blocks)

#for it in doc.attachments {
  let types = (
    json: "application/json",
    toml: "application/toml",
    csv: "text/csv",
    md: "text/markdown",
    xml: "application/xml",
    svg: "image/svg+xml",
  )
  pdf.attach(
    it.name,
    read(it.file, encoding: none),
    relationship: if it.name == "results.json" { "data" } else { "source" },
    mime-type: types.at(it.name.split(".").last(), default: "application/octet-stream"),
    description: it.description,
  )
}

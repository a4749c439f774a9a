// Sets a filing from the blocks that Python passes as JSON. Every text is a string, and so never read as markup.
#let filing = json(bytes(sys.inputs.filing))

#let navy = rgb("#1f3a5f")
#let red = rgb("#a12a22")
#let gray = luma(85)
#let rule = 0.6pt + navy
#let hairline = 0.3pt + luma(170)
#let gutter = 16pt

#set document(..filing.metadata, date: if filing.dated { auto })
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "en", ligatures: false, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.95em)

// Cells and tables

// A sign hangs past the digits, so that they stay in line.
#let sign(mark) = box(width: 0pt, height: 0.65em, place(top + left, dx: 1pt, dy: if mark == "*" { -0.05em } else { -0.2em },
  text(size: if mark == "*" { 1.15em } else { 0.8em }, weight: "regular", style: "normal", mark)))

#let styled(cell) = {
  if cell.style == "selected" { highlight(fill: rgb("#fcefc7"), extent: 1pt, text(weight: "bold", cell.text)) }
  else if cell.style == "excluded" { strike(stroke: 0.35pt, text(fill: gray, cell.text)) }
  else if cell.style == "entered" { text(style: "italic", cell.text) }
  else if cell.style == "revised" { underline(offset: 1.3pt, stroke: 0.3pt, evade: false, cell.text) }
  else { cell.text }
  if cell.mark != "" { sign(cell.mark) }
}

#let entry(cell, slot) = if type(cell) == str { cell } else if cell.old == "" { styled(cell) } else {
  strike(stroke: 0.35pt, text(fill: red, cell.old))
  [ ]
  box(width: slot * 1pt, align(right, styled(cell)))
}

#let set-table(it) = {
  let count = it.heads.len()
  let headed = it.heads.any(head => head.label != "")
  let worded = it.heads.slice(1).any(head => not head.numeric) and headed
  let body = ()
  let before = none
  for (index, row) in it.rows.enumerate() {
    if before != none and row.kind != "more" and (worded or row.kind == "total" or (row.kind == "detail") != (before == "detail")) {
      body.push(table.hline(stroke: hairline))
    }
    before = row.kind
    if row.kind == "group" {
      let name = table.cell(colspan: count, align: left, text(weight: "bold", row.cells.first()))
      body.push(table.header(level: 2, name))
    } else {
      let cells = if row.plain { row.cells } else { row.cells.zip(it.slots).map(((cell, slot)) => entry(cell, slot)) }
      body += if row.kind == "total" { cells.map(cell => text(weight: "bold", cell)) } else { cells }
    }
  }
  let numbers = if it.heads.any(head => head.number != "") { it.heads.map(head => text(fill: gray, head.number)) }
  let labels = it.heads.map(head => table.cell(align: bottom + if head.numeric { right } else { left },
    text(weight: "semibold", fill: navy, head.label)))
  set text(size: it.size * 1pt)
  set par(leading: 0.42em)
  set table.cell(breakable: not it.whole_rows)
  block(above: 8pt, below: 7pt, breakable: not it.whole, sticky: it.sticky, table(
    columns: it.widths.map(width => width * 1pt),
    align: it.heads.map(head => if head.numeric { right } else { left }),
    inset: it.indents.map(more => (left: (0.4 + more) * 1em, right: 0.65em, y: if worded { 0.42em } else { 0.33em })),
    stroke: none,
    ..if headed { (table.header(table.hline(stroke: rule), ..numbers, ..labels, table.hline(stroke: 0.4pt + navy)),) },
    ..body,
    table.hline(stroke: if headed { rule } else { hairline }),
  ))
}

// Blocks

#let set-heading(level, title, number) = heading(level: level, numbering: if number != "" { (..) => number }, title)

#let in-full(it) = if it.numbering == none { it.body } else [#(it.numbering)() #h(0.4em) #it.body]

#let set-facts(pairs) = grid(
  columns: (1.65in, 1fr),
  row-gutter: 0.8em,
  ..pairs.map(((name, value)) => (text(fill: gray, name), value)).flatten(),
)

#let set-block(it) = {
  if it.kind == "heading" {
    if it.level == 1 { pagebreak(weak: true) }
    set-heading(it.level, it.title, it.number)
  } else if it.kind == "paragraph" {
    par(it.text)
  } else if it.kind == "list" {
    block(list(indent: 0.6em, spacing: 0.7em, ..it.items))
  } else if it.kind == "facts" {
    block(above: 1.4em, below: 1.4em, set-facts(it.pairs))
  } else if it.kind == "legend" {
    let styles = ("*": "selected", "†": "excluded", "‡": "entered")
    let sample(mark) = if mark in styles { styled((text: "1.234", style: styles.at(mark), mark: mark)) } else { mark }
    block(inset: (left: 0.6em), grid(
      columns: (4.5em, 1fr), row-gutter: 0.7em, ..it.pairs.map(((mark, meaning)) => (sample(mark), meaning)).flatten(),
    ))
  } else if it.kind == "page-break" {
    pagebreak(weak: true)
  } else if it.kind == "table" {
    set-table(it)
  } else if it.kind == "notes" {
    set text(size: 8pt, fill: luma(50))
    set par(leading: 0.42em)
    let signs = if it.pairs.any(pair => pair.first() != "") { 2.2em } else { 0em }
    block(above: 5pt, below: 5pt, inset: (left: 3.4pt), breakable: not it.whole, sticky: it.sticky,
      grid(columns: (signs, 1fr) * it.across, row-gutter: 0.55em, ..it.pairs.flatten()))
  } else if it.kind == "chart" {
    block(above: 10pt, below: 4pt, image(bytes(it.svg), format: "svg", width: it.width * 1pt, alt: it.title))
  } else if it.kind == "beside" {
    let parts = grid(columns: it.blocks.len(), column-gutter: gutter, ..it.blocks.map(set-block))
    block(above: 8pt, below: 7pt, breakable: not it.whole, sticky: it.sticky, parts)
  } else if it.kind == "signature" {
    block(above: 4em, breakable: false, grid(
      columns: (3.2in, 1.6in),
      column-gutter: 0.4in,
      ..it.lines.map(name => block(width: 100%, stroke: (top: 0.5pt), inset: (top: 4pt), text(size: 8.5pt, name))),
    ))
  } else if it.kind == "exhibit" {
    block(above: 18pt, below: 14pt, width: 100%, breakable: not it.whole, {
      set-heading(3, it.title, it.number)
      if it.note != "" { block(above: 0pt, below: 7pt, sticky: true, text(size: 8.5pt, fill: luma(50), it.note)) }
      if not it.whole [#metadata(it.number)<edge>]
      it.blocks.map(set-block).join()
      if not it.whole [#metadata(it.number)<edge>]
    })
  } else if it.kind == "index" {
    set text(size: 8.5pt)
    set par(leading: 0.4em)
    show outline.entry: set block(above: 0.6em)
    columns(2, gutter: 20pt, outline(title: none, target: heading.where(level: 3), indent: 0pt))
  } else {
    panic("No way to set a block of kind " + it.kind)
  }
}

#show heading: set text(fill: navy)
#show heading.where(level: 1): it => block(
  width: 100%, below: 14pt, inset: (bottom: 7pt), stroke: (bottom: 0.8pt + navy), sticky: true,
  text(size: 18pt, weight: "semibold", in-full(it)),
)
#show heading.where(level: 2): it => block(above: 20pt, below: 9pt, sticky: true, text(size: 13pt, weight: "semibold", in-full(it)))
#show heading.where(level: 3): it => block(below: 6pt, sticky: true, text(size: 10.5pt, weight: "bold", in-full(it)))

// Pages

#let stamp = if filing.draft {
  box(stroke: 0.6pt + red, inset: (x: 4pt), outset: (y: 2.5pt), text(size: 8.5pt, weight: "bold", fill: red, "DRAFT"))
}

// The section that a page is in, or the exhibit that runs on to it.
#let place-in-filing() = {
  let edges = query(selector(<edge>).before(here()))
  if calc.odd(edges.len()) { return [#edges.last().value, continued] }
  let begun = query(heading.where(level: 1)).filter(each => each.location().page() <= here().page())
  if begun.len() > 0 { in-full(begun.last()) }
}

#let margin-line(first, ..others) = {
  let rest = others.pos().filter(part => part not in (none, ""))
  text(size: 8pt, fill: gray, grid(columns: (1fr, ..rest.map(_ => auto)), column-gutter: 14pt, first, ..rest))
}

#set page(
  paper: "us-letter",
  margin: (x: 0.75in, top: 68pt, bottom: 60pt),
  header: context margin-line(filing.running.title, place-in-filing(), stamp),
  footer: context margin-line(
    filing.running.organisation,
    filing.running.filing,
    [Page #counter(page).display() of #counter(page).final().first()],
  ),
)

#page(header: align(right, stamp), footer: none, margin: (x: 1.1in, top: 68pt, bottom: 60pt), {
  let cover = filing.cover
  v(0.7in)
  text(size: 15pt, weight: "semibold", fill: navy, cover.organisation)
  line(length: 100%, stroke: 1.2pt + navy)
  v(0.7in)
  text(size: 12pt, fill: gray, cover.kind)
  block(above: 14pt, below: 0.5in, par(leading: 0.4em, text(size: 26pt, weight: "semibold", fill: navy, cover.title)))
  if cover.blocking.len() > 0 {
    block(width: 100%, stroke: 1pt + red, inset: 12pt, {
      text(size: 12.5pt, weight: "semibold", fill: red, "These figures cannot be approved or filed.")
      list(..cover.blocking)
    })
  }
  if cover.message.len() > 0 {
    block(width: 100%, fill: rgb("#f1f4f8"), inset: 14pt, text(size: 12.5pt, cover.message.map(set-block).join()))
  }
  v(0.3in)
  set-block(cover.facts)
})

#set outline.entry(fill: text(fill: gray, weight: "regular", repeat([.], gap: 0.3em)))

#{
  heading(level: 1, outlined: false, bookmarked: true, "Contents")
  show outline.entry.where(level: 1): set block(above: 1.05em)
  show outline.entry.where(level: 1): set text(weight: "semibold")
  outline(title: none, depth: 2, indent: 1.4em)
}

#for run in filing.runs {
  set page(flipped: run.landscape)
  run.blocks.map(set-block).join()
}

"""Formulas and worksheets, made by clicking cells and never by typing an address."""

from playwright.sync_api import expect

from tests.toy import CARS, TRUCKS, zipped


class Editor:
    def __init__(self, bench):
        self.bench, self.page = bench, bench.page
        self.text = self.page.get_by_role("textbox", name="Formula", exact=True)
        self.preview = self.page.locator("#formula-editor .preview")

    def open_on(self, address):
        self.bench.cell(address).click()
        self.page.keyboard.press("=")
        expect(self.text).to_be_focused()

    def go_to(self, title):
        """By the list of exhibits, with the formula still open."""
        self.page.get_by_role("navigation", name="Exhibits").get_by_role("link", name=title, exact=True).click()
        expect(self.page.get_by_role("main").get_by_role("heading", name=title, exact=True)).to_be_visible()
        expect(self.text).to_be_focused()

    def take(self, address):
        """Click a cell, and wait for its name to arrive."""
        before = self.text.input_value()
        self.bench.cell(address).click()
        expect(self.text).not_to_have_value(before)

    def save(self, reason=""):
        self.page.locator("#formula-reason").fill(reason)
        with self.page.expect_navigation():
            self.bench.press("Save formula")
        self.bench.settle()
        expect(self.text).to_be_hidden()


def test_a_selection_follows_two_cells_that_were_clicked_on_different_exhibits(bench):
    editor, keys = Editor(bench.import_review(zipped())), bench.page.keyboard
    bench.show("indication.cars")
    editor.open_on(CARS)
    keys.type("(")
    editor.take("indication.cars/total/indicated_change")
    keys.type(" ?")
    expect(editor.preview).to_contain_text("at character 21, where it reads '?'")  # counted in the text as it is shown
    keys.press("Backspace")
    keys.type("+ ")
    editor.go_to("Trucks: indication")
    editor.take(TRUCKS)
    keys.type(") / 2")
    expect(editor.text).to_have_value("([Indicated change] + [Trucks: indication: Total, Selected change]) / 2")
    expect(editor.preview).to_contain_text("The figure becomes +10.0%")  # halfway from 0% to the trucks' +20%
    bench.check_accessibility()

    bench.press("Save formula")
    expect(bench.page.get_by_role("alert")).to_contain_text("Say why")
    editor.save("Halfway to trucks.")
    expect(bench.cell(CARS).locator(".value")).to_have_text("+10.0%")

    bench.select(TRUCKS, "Value", "Judgment", value="8")
    bench.show("indication.cars")
    expect(bench.cell(CARS).locator(".value")).to_have_text("+4.0%")
    expect(bench.overall).to_have_text("+5.0%")  # (200 × 8% + 600 × 4%) / 800


def test_a_worksheet_is_built_from_pasted_rows_and_fed_into_an_indication(bench):
    editor, page, keys = Editor(bench.import_review(zipped())), bench.page, bench.page.keyboard
    bench.tab("Worksheets")
    page.get_by_label("Title").fill("Salvage")
    bench.check_accessibility()
    bench.press("Create worksheet")
    page.get_by_label("Cells").fill("Year\tPaid\tReceived\n2022\t$1,000\t40\n2023\t$2,000\t160\n")
    bench.press("Save values")
    page.get_by_label("Heading", exact=True).fill("Ratio")
    page.get_by_label("Format", exact=True).select_option("percent")
    bench.press("Add column")

    # By the keyboard alone: F2 goes to the cells, and Enter takes one.
    page.get_by_role("button", name="Formula of Ratio").press("Enter")
    expect(editor.text).to_be_focused()
    for key in ("F2", "ArrowRight", "Enter"):
        keys.press(key)
    expect(editor.text).to_have_value("[Received]")
    for key in ("/", "F2", "ArrowLeft", "Enter"):
        keys.press(key)
    expect(editor.text).to_have_value("[Received]/[Paid]")
    expect(editor.preview).to_contain_text("8.0%")
    bench.check_accessibility()
    editor.save()

    bench.press("Total of Ratio")
    bench.press("Average")
    expect(editor.text).to_have_value("AVERAGE([Ratio, every row])")
    editor.save()
    expect(bench.cell("worksheet.salvage/total/ratio")).to_contain_text("6.0%")  # of 4% and 8%

    bench.show("indication.cars")
    editor.open_on("indication.cars/total/ratio")
    bench.press("Computed value")
    keys.type(" * (1 - ")
    editor.go_to("Salvage")
    editor.take("worksheet.salvage/total/ratio")
    keys.type(")")
    editor.save("Net of salvage.")
    expect(bench.cell(CARS)).to_have_text("-6.0%")
    expect(bench.overall).to_have_text("+0.5%")  # (200 × 20% − 600 × 6%) / 800

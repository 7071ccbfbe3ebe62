"""The K demo, as an audience sees it."""

import re

from tests.ui.screen import Map, downloaded, go_to, press, settle


def test_the_first_screen_says_which_k_why_and_how_sure(page, expect):
    page.goto("/compare")
    heading, reasons = page.get_by_test_id("stMain").get_by_role("heading").first, page.locator(".st-key-reasons")
    expect(heading).to_have_text(re.compile(r"^Use "))
    settle(page)
    expect(reasons).to_contain_text(re.compile(r"Why\..*flying.*driving.*How sure\..*2%.*calls K = 3 best", re.DOTALL))
    by_search = heading.inner_text()
    alone_cost = re.search(r"alone \(.*, ([\d.]+)\s", page.get_by_text("than the truck alone").inner_text())[1]

    def shows_the_choice():
        k = re.search(r"K = (\d+)", heading.inner_text())[1]
        expect(page.locator(f".st-key-card-{k}")).to_contain_text("★")
        expect(page.locator('[class*="st-key-card-"]').filter(has_text="★")).to_have_count(1)
        for part in (reasons, page.locator(".st-key-curve")):
            expect(part).to_be_in_viewport(ratio=1)

    shows_the_choice()
    expect(page.get_by_text("Launch stop", exact=True)).to_be_visible()
    page.locator(".st-key-mapped_method").get_by_text("The paper's method").click()
    expect(reasons).to_contain_text("median of 5 runs")
    expect(heading).not_to_have_text(by_search)
    for k in (3, 6):
        Map(page, f"thumbnail-{k}").wait_for_stops(k)
    shows_the_choice()
    expect(page.get_by_test_id("stVegaLiteChart")).to_have_count(5)
    table = downloaded(page, "Download the table").decode()
    assert table.count("Recommended") == 2 and "Partial" not in table

    page.locator(".st-key-open-5 button").click()
    expect(page.locator(".st-key-beside-map")).to_contain_text("5 launch stops")
    expect(page.locator(".st-key-rivals")).to_contain_text(alone_cost)
    plan = Map(page, "plan")
    plan.wait_for_sorties()
    settle(page)
    assert plan.element.bounding_box()["y"] > 0  # although the card was far down its page
    plan.click("65")
    page.get_by_text("Pin it to this sortie").click()
    expect(page.locator(".st-key-pins")).to_be_visible()
    go_to(page, "Compare K")
    page.locator(".st-key-open-4 button").click()
    page.get_by_role("dialog").get_by_role("button", name="Replace").click()
    expect(page.locator(".st-key-beside-map")).to_contain_text("4 launch stops")

    go_to(page, "Compare K")
    expect(reasons).to_contain_text("median of 5 runs")
    settle(page)
    press(page, "中文")
    expect(reasons).to_contain_text("可信程度")
    shows_the_choice()

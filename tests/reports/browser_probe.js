// Appended to a report by html_test.c. It uses the page and leaves what it saw in the title.
addEventListener("pageshow", async () => {
  const seen = {};
  const one = (selector) => document.querySelector(selector);
  const visible = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
  const settle = () => new Promise((done) => setTimeout(done, 10));
  const counts = () => [".matrix a", ".matrix tbody tr", ".matrix thead th", ".finding, .notice"].map((each) => visible(each).length).join();
  const filtered = async (change) => {
    change(one("#filters").elements);
    one("#filters").dispatchEvent(new Event("input"));
    const result = counts();
    one("#filters").reset();
    await settle();
    return result;
  };

  seen.byRule = await filtered((form) => (form.rule.value = "DEADLOCK"));
  seen.byTarget = await filtered((form) => (form.target.selectedIndex = 2));
  seen.byLane = await filtered((form) => (form.lane.selectedIndex = 2));
  seen.byVerdict = await filtered((form) => form.status.forEach((box) => (box.checked = box.value === "fail")));
  seen.all = counts();

  seen.tabStops = visible(".matrix a").filter((link) => link.tabIndex === 0).length;
  one(".matrix a").focus();
  for (const key of ["ArrowDown", "ArrowRight"]) {
    document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  }
  seen.afterKeys = document.activeElement.dataset.status;
  document.activeElement.click();
  await settle();
  seen.afterEnter = document.activeElement.checkVisibility() && document.activeElement.id;

  one(".matrix a[data-status=fail]").click();
  await settle();
  seen.afterClick = document.activeElement.closest("details[open]")?.id;

  document.querySelectorAll("details").forEach((part) => (part.open = true));
  seen.overflow = document.documentElement.scrollWidth > document.documentElement.clientWidth;
  seen.foreign = document.querySelectorAll("img, [src], [onerror], link, a:not([href^='#'])").length;
  seen.deadLinks = [...document.links].filter((link) => !document.getElementById(link.hash.slice(1))).length;
  seen.literal = one(".finding .output").textContent.includes("</" + "script><img src=x onerror=alert(1)>]]>&amp;");
  seen.column = one(".timeline .step[class*=preemption], .timeline tr:nth-child(4) .step").cellIndex;

  const luminance = (colour) => {
    const [r, g, b] = colour.match(/[\d.]+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const backdrop = (each) => {
    const colour = getComputedStyle(each).backgroundColor;
    return colour === "rgba(0, 0, 0, 0)" ? backdrop(each.parentElement) : colour;
  };
  const contrast = (each) => Math.abs(Math.log(luminance(getComputedStyle(each).color) / luminance(backdrop(each))));
  seen.backdrops = new Set();
  seen.faint = 0;
  for (let theme = 0; theme < 2; theme++) {
    one("#theme").click();
    seen.backdrops.add(backdrop(document.body));
    seen.faint += visible("body *").filter((each) => contrast(each) < Math.log(4.5)).length;
  }
  seen.backdrops = seen.backdrops.size;
  document.title = `${Object.entries(seen).map((entry) => entry.join("=")).join(" ")} `;
});

// The panel: a card for each route, the steps of the one in front, and the answer's notes.
(() => {
  const { el, button, coloured, distance, say, stepSign, terms } = navproto;
  // Why there are fewer routes than asked for. It is no warning to a driver, so it is folded away under the cards.
  const SHORTFALL = /^Found \d+ routes? of the \d+ asked for/;

  const whyFewer = (text) => el("details", "", el("summary", "", say("Why no more routes?")), text);
  const badge = (name) => el("span", `np-badge np-${name.split(" ")[0]}`, say(name));
  const fact = (text, className = "") => text && el("span", `np-fact ${className}`, text);

  function card({ route, tag, colour, times }, onChoose) {
    const percent = (phrase, share) => say(phrase, Math.round(100 * share));
    const content = [
      Object.assign(el("span", "np-rank", tag), { role: "img", ariaLabel: say("Route {0}:", tag) }),
      el("span", "np-headline",
        el("b", "np-time", times.duration),
        times.extra && el("span", "np-extra", times.extra),
        el("span", "np-length", distance(route.distance_m)),
        times.arrive && el("span", "np-arrive", say("arrive {0}", times.arrive)),
        times.leave && el("span", "np-arrive", say("leave {0}", times.leave))),
      el("span", "np-summary", route.summary),
      route.cycleway_share !== null && el("span", "np-facts",
        fact(percent("{0}% cycleways", route.cycleway_share)),
        fact(percent("{0}% quiet streets", route.quiet_share)),
        fact(percent("{0}% busy roads", route.busy_share))),
      el("span", "np-facts",
        fact(times.range && say("likely {0}", times.range), "np-range"),
        fact(times.safe && say("leave {0} to be in time 9 times in 10", times.safe)),
        fact(route.turns === 1 ? say("1 turn") : say("{0} turns", route.turns)),
        fact(route.rank > 1 && percent("{0}% shared", route.overlap), "np-shared"),
        fact(route.familiar_share !== null && percent("{0}% familiar", route.familiar_share)),
        fact(route.pushing_share > 0 && say("push {0}", distance(route.pushing_share * route.distance_m))),
        ...route.badges.map(badge)),
    ];
    return coloured(button("np-card", onChoose, ...content), colour);
  }

  // One line is one decision: a road that only changes its name joins the line before.
  function folded(steps) {
    const lines = [];
    for (const step of steps) {
      const before = lines.at(-1);
      if (step.type !== "new name") lines.push({ ...step, original: step });
      else Object.assign(before, { distance_m: before.distance_m + step.distance_m, onward: step.name !== before.name && step.name });
    }
    return lines;
  }

  // Arrow keys, Home and End move within a list, which is one stop for the Tab key.
  function rove(list) {
    list.addEventListener("keydown", (event) => {
      const buttons = [...list.querySelectorAll("button")];
      const at = buttons.indexOf(document.activeElement);
      const next = buttons[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: buttons.length - 1 }[event.key]];
      if (next) {
        event.preventDefault();
        next.focus();
      }
    });
    return list;
  }

  // A label that names one of several namesakes ends in its position, which people need not see.
  navproto.plain = (text) => text.replace(/ @-?\d+\.\d+,-?\d+\.\d+/g, "");

  // The first warning shows, on a phone only its beginning, and opens to all of them.
  navproto.warnings = (texts) => {
    const [first, ...others] = texts.map(navproto.plain);
    if (!first) return "";
    const count = others.length > 0 && el("b", "", `${say("{0} notes", others.length + 1)}: `);
    return el("details", "np-warnings", el("summary", "", el("span", "", count, first)), ...others.map((text) => el("p", "", text)));
  };

  // `events` has hover(entry or null), choose(entry) and step(entry, step).
  navproto.Panel = class {
    constructor(container, events) {
      this.events = events;
      this.lines = new Map();
      this.notes = el("div", "np-notes");
      this.list = Object.assign(rove(el("div", "np-cards")), { role: "group", ariaLabel: say("Routes") });
      this.list.addEventListener("mouseleave", () => events.hover(null));
      this.footnote = el("div", "np-footnote");
      this.steps = rove(el("section", "np-steps"));
      container.append(this.notes, this.list, this.footnote, this.steps);
    }

    show(entries, warnings) {
      this.notes.replaceChildren(navproto.warnings(warnings.filter((text) => !SHORTFALL.test(text))));
      this.footnote.replaceChildren(...warnings.filter((text) => SHORTFALL.test(text)).map(whyFewer));
      this.cards = new Map(entries.map((entry) => [entry, card(entry, () => this.events.choose(entry))]));
      this.list.replaceChildren();
      this.steps.replaceChildren();
      for (const [entry, element] of this.cards) {
        if (entry.heading) this.list.append(el("h2", "", entry.heading));
        this.list.append(element);
        element.addEventListener("focus", () => this.events.choose(entry));
        element.addEventListener("pointerenter", ({ pointerType }) => pointerType === "mouse" && this.events.hover(entry));
      }
    }

    mark(chosen) {
      for (const [entry, element] of this.cards) {
        element.ariaPressed = entry === chosen;
        element.tabIndex = entry === chosen ? 0 : -1;
      }
    }

    reveal(entry) {
      this.cards.get(entry).scrollIntoView({ block: "nearest" });
    }

    raise(front) {
      for (const [entry, element] of this.cards) element.classList.toggle("np-active", entry === front);
      this.lines.clear();
      const items = folded(front.route.steps).map((step, i) => {
        const length = step.type !== "arrive" && el("span", "np-length", distance(step.distance_m));
        const onward = step.onward && el("span", "np-onward", `(→ ${step.onward})`);
        const line = button("np-step", () => this.events.step(front, step.original), stepSign(step, terms.drivesLeft), el("span", "", step.instruction, onward && " ", onward), length);
        line.tabIndex = i ? -1 : 0;
        this.lines.set(step.original, line);
        return el("li", "", line);
      });
      coloured(this.steps, front.colour).replaceChildren(el("h2", "", say("Steps of route {0}", front.tag)), el("ol", "", ...items));
      this.markStep(this.step);
    }

    // The mark outlasts a hover over another route.
    markStep(marked) {
      this.step = marked;
      for (const [step, line] of this.lines) line.ariaCurrent = step === marked ? "step" : null;
    }
  };
})();

// The side panel: a card for each route, and the steps of the one in front.
(() => {
  const { el, duration, distance } = navproto;
  const ARROWS = { straight: "↑", "slight right": "↗", right: "→", "sharp right": "↘", uturn: "↶", "sharp left": "↙", left: "←", "slight left": "↖" };
  const SIGNS = { depart: "●", arrive: "■", roundabout: "↻" };
  const signed = (value, format) => (value <= -0.5 ? "−" : "+") + format(Math.abs(value));

  function card({ route, tag, colour }) {
    const later = route.rank > 1;
    const facts = [
      `${route.turns} turn${route.turns === 1 ? "" : "s"}`,
      later && `${Math.round(100 * route.overlap)}% shared`,
      route.familiar_share !== null && `${Math.round(100 * route.familiar_share)}% familiar`,
    ];
    const button = el(
      "button", "np-card",
      el("span", "np-rank", tag),
      el("span", "np-headline",
        el("b", "np-time", duration(route.duration_s)),
        later && el("span", "np-extra", signed(route.extra_s, duration)),
        el("span", "np-length", distance(route.distance_m))),
      el("span", "np-summary", route.summary),
      el("span", "np-facts", facts.filter(Boolean).join(" · "), ...route.badges.map((badge) => el("span", badge.startsWith("uses") ? "np-badge np-uses" : "np-badge", badge))),
    );
    button.type = "button";
    button.style.setProperty("--route", colour);
    return button;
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

  // `events` has hover(entry or null), choose(entry) and step(entry, step).
  navproto.Panel = class {
    constructor(container, events) {
      this.events = events;
      this.notes = el("div", "np-notes");
      this.list = rove(el("div", "np-cards"));
      this.list.setAttribute("role", "group");
      this.list.setAttribute("aria-label", "Routes");
      this.list.addEventListener("mouseleave", () => events.hover(null));
      this.steps = rove(el("section", "np-steps"));
      container.append(this.notes, this.list, this.steps);
    }

    show(entries, warnings) {
      this.notes.replaceChildren(...warnings.map((text) => el("p", "np-warning", text)));
      this.cards = new Map(entries.map((entry) => [entry, card(entry)]));
      this.list.replaceChildren();
      this.steps.replaceChildren();
      for (const [entry, button] of this.cards) {
        if (entry.heading) this.list.append(el("h2", "", entry.heading));
        this.list.append(button);
        for (const event of ["click", "focus"]) button.addEventListener(event, () => this.events.choose(entry));
        button.addEventListener("mouseenter", () => this.events.hover(entry));
      }
    }

    mark(chosen) {
      for (const [entry, button] of this.cards) {
        button.setAttribute("aria-pressed", entry === chosen);
        button.tabIndex = entry === chosen ? 0 : -1;
      }
    }

    reveal(entry) {
      this.cards.get(entry).scrollIntoView({ block: "nearest" });
    }

    raise(front) {
      for (const [entry, button] of this.cards) button.classList.toggle("np-active", entry === front);
      const items = front.route.steps.map((step, i) => {
        const sign = el("span", "np-sign", SIGNS[step.type] ?? ARROWS[step.modifier]);
        sign.setAttribute("aria-hidden", "true");
        const button = el("button", "np-step", sign, el("span", "", step.instruction), step.type !== "arrive" && el("span", "np-length", distance(step.distance_m)));
        button.type = "button";
        button.tabIndex = i ? -1 : 0;
        button.addEventListener("click", () => this.events.step(front, step));
        return el("li", "", button);
      });
      this.steps.style.setProperty("--route", front.colour);
      this.steps.replaceChildren(el("h2", "", `Steps of route ${front.tag}`), el("ol", "", ...items));
      this.steps.scrollTop = 0;
    }
  };
})();

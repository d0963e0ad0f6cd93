// Helpers for the other scripts. Text always enters the page as text nodes, never as markup.
window.navproto = {
  el(tag, className, ...children) {
    const element = document.createElement(tag);
    if (className) element.className = className;
    element.append(...children.filter((child) => child || child === 0));
    return element;
  },

  button(className, onClick, ...children) {
    const button = navproto.el("button", className, ...children);
    button.type = "button";
    button.addEventListener("click", onClick);
    return button;
  },

  // Gives an element that shows no words its name, for the pointer and for screen readers.
  named(element, name) {
    element.title = name;
    element.setAttribute("aria-label", name);
    return element;
  },

  coloured(element, colour) {
    element.style.setProperty("--route", colour);
    return element;
  },

  // An element as a marker's icon, centred on its point.
  icon: (element) => L.divIcon({ html: element, className: "np-anchor", iconSize: [0, 0] }),

  // The stops of a trip are lettered, because its routes are numbered. A tour brings its own `marks`.
  marks: [],
  letter: (index) => navproto.el("span", "np-pin", navproto.marks[index] ?? "A".repeat(index / 26) + String.fromCharCode(65 + (index % 26))),

  pin: (index, point, label, options) =>
    L.marker(point, { icon: navproto.icon(navproto.letter(index)), title: label, zIndexOffset: 1000, keyboard: false, ...options }),
};

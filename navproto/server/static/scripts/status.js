// What the page has to say: in the panel, or only to a screen reader.
const status = document.getElementById("status");

export function tell(...content) {
  status.replaceChildren(...content);
  status.classList.remove("np-problem");
  if (content.length) status.parentElement.scrollTop = 0;
}

export function complain(message) {
  tell(message);
  status.classList.add("np-problem");
}

export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

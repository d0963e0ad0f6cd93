// Asking the server. A failure is an Error with the server's `message`, and `candidates` for an ambiguous place.
const { say } = navproto;

export async function ask(url) {
  const response = await fetch(url).catch(() => {
    throw new Error(say("The server cannot be reached."));
  });
  if (response.ok) return response;
  throw Object.assign(new Error(say("The server answered {0}.", response.status)), await response.json().catch(() => ({})));
}

export async function get(path, query) {
  return (await ask(`${path}?${new URLSearchParams(query)}`)).json();
}

// A copy of a query with some names set, or removed where the value is null.
export function changed(query, changes) {
  const copy = new URLSearchParams(query);
  for (const [name, value] of Object.entries(changes)) value === null ? copy.delete(name) : copy.set(name, value);
  return copy;
}

// Asking the server. A failure is an Error with the server's `message` and `status`, and `candidates` for an ambiguous place.
const { say } = navproto;

export async function ask(url, how) {
  const response = await fetch(url, how).catch(() => {
    throw new Error(say("The server cannot be reached."));
  });
  if (response.ok) return response;
  throw Object.assign(new Error(say("The server answered {0}.", response.status)), await response.json().catch(() => ({})), { status: response.status });
}

export async function get(path, query) {
  return (await ask(`${path}?${new URLSearchParams(query)}`)).json();
}

export async function post(path, body, patienceMs = 20_000) {
  const how = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal: AbortSignal.timeout(patienceMs) };
  return (await ask(path, how)).json();
}

// A copy of a query with some names set, or removed where the value is null.
export function changed(query, changes) {
  const copy = new URLSearchParams(query);
  for (const [name, value] of Object.entries(changes)) value === null ? copy.delete(name) : copy.set(name, value);
  return copy;
}

// Talks to the gateway, and logs in when it asks for that.

import { ask } from "./dialog.js";
import { element } from "./dom.js";

const PATIENCE_MS = 8000;
const WRITE_PATIENCE_MS = 60000; // correcting years of history takes seconds

/** The gateway answered, and said no. */
export class Refusal extends Error {
  constructor(status, body) {
    super(body.detail ?? `the gateway answered with status ${status}`);
    Object.assign(this, { status, body });
  }
}

async function request(path, options, patience) {
  let response, body;
  try {
    response = await fetch(`api/v1/${path}`, { ...options, signal: AbortSignal.timeout(patience) });
    body = await response.json();
  } catch {
    throw new Error("the gateway cannot be reached");
  }
  if (!response.ok) throw new Refusal(response.status, body);
  return body;
}

export const axisPath = (name) => `axes/${encodeURIComponent(name)}`;

function withQuery(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value || value === 0 || value === false);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export const linkTo = (path, query) => `api/v1/${withQuery(path, query)}`;

export const read = (path, query, patience = PATIENCE_MS) => request(withQuery(path, query), {}, patience);

function post(path, body, headers = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json", ...headers }, body: JSON.stringify(body) };
  return request(path, options, WRITE_PATIENCE_MS);
}

/** The gateway answers with a cookie, which all tabs share and no script can read. Resolves to whether it did. */
export async function logIn() {
  const dialog = element("token-dialog");
  const done = await ask(dialog, ({ token }) => post("login", {}, { Authorization: `Bearer ${token}` }));
  if (done) dispatchEvent(new Event("login"));
  return done;
}

export const logOut = () => post("logout", {});

export async function write(path, body) {
  try {
    return await post(path, body);
  } catch (error) {
    if (error.status !== 401) throw error;
  }
  if (!(await logIn())) throw new Error("nothing was changed: this needs the token");
  return post(path, body);
}

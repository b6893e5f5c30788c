// Talks to the gateway, and asks for the token when a write needs it.

import { ask } from "./dialog.js";

const PATIENCE_MS = 8000;

/** The gateway answered, and said no. */
export class Refusal extends Error {
  constructor(status, body) {
    super(body.detail ?? `the gateway answered with status ${status}`);
    Object.assign(this, { status, body });
  }
}

async function request(path, options) {
  let response, body;
  try {
    response = await fetch(`api/v1/${path}`, { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
    body = await response.json();
  } catch {
    throw new Error("the gateway cannot be reached");
  }
  if (!response.ok) throw new Refusal(response.status, body);
  return body;
}

export const axisPath = (name) => `axes/${encodeURIComponent(name)}`;

export const read = (path, query) => request(query ? `${path}?${new URLSearchParams(query)}` : path);

function post(path, body, token) {
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  return request(path, { method: "POST", headers, body: JSON.stringify(body) });
}

export async function write(path, body) {
  try {
    return await post(path, body, sessionStorage.getItem("token"));
  } catch (error) {
    if (error.status !== 401) throw error;
  }
  let outcome = new Error("nothing was changed: this needs the token");
  await ask(document.getElementById("token-dialog"), async ({ token }) => {
    outcome = await post(path, body, token).catch((error) => {
      if (error.status === 401 || error.status === 429) throw error;
      return error;
    });
    sessionStorage.setItem("token", token);
  });
  if (outcome instanceof Error) throw outcome;
  return outcome;
}

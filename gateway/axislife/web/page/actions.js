// What the buttons on an axis do. Each resolves to a sentence that confirms it, or to nothing if cancelled.

import { axisPath, write } from "./api.js";
import { ask } from "./dialog.js";
import { element, html } from "./dom.js";

const SERVICE = {
  lubricated: {
    title: "Record greasing",
    hint: "Starts the grease interval afresh. The fatigue life used stays as it is.",
    done: "Greasing recorded",
  },
  replaced: {
    title: "Record replacement",
    hint: "The new part starts at 0%. The old part's history and the axis's odometer are kept.",
    done: "Replacement recorded",
  },
};

/** The value of a `datetime-local` field, for the API. */
export const timeOf = (typed) => (typed ? new Date(typed).toISOString() : null);

export const lastWho = () => localStorage.getItem("who") || null;

function partChoices(axis, action) {
  const option = (value, text) => html("option", { value }, text);
  const mixed = axis.blocks.length > 1 && axis.parts.length > axis.blocks.length;
  return [
    // Replacing the wrong part would hide its wear, so nothing is chosen in advance.
    ...(action === "replaced" ? [option("", "Choose…")] : []),
    option("*", "Whole axis"),
    ...(mixed ? [option("guide", "All blocks")] : []),
    ...axis.parts.map(({ part, ratings }) => option(part, ratings.model ? `${part} (${ratings.model})` : part)),
  ];
}

/** Asks who, when and why, and for one of `choices` if there are any. What was typed stays for the same `subject`. */
export function askForService({ title, hint, subject, choices = [] }, send) {
  const dialog = element("service-dialog");
  const form = dialog.querySelector("form");
  if (form.dataset.subject !== subject) {
    form.reset();
    form.dataset.subject = subject;
    form.elements.part.replaceChildren(...choices);
  }
  form.elements.part.disabled = form.elements.part.parentElement.hidden = !choices.length;
  form.elements.who.value ||= lastWho() ?? "";
  dialog.querySelector("h2").textContent = title;
  dialog.querySelector(".hint").textContent = hint;
  return ask(dialog, async ({ part, who, at, note }) => {
    await send({ at: timeOf(at), who: who || null, note: note || null }, part === "*" ? null : part);
    localStorage.setItem("who", who);
  });
}

async function service(axis, { kind: action }) {
  const { title, hint, done } = SERVICE[action];
  const about = { title: `${title}: ${axis.axis}`, hint, subject: `${axis.axis} ${action}`, choices: partChoices(axis, action) };
  const send = (details, part) => write(`${axisPath(axis.axis)}/service`, { action, part, ...details });
  return (await askForService(about, send)) && `${done} for ${axis.axis}.`;
}

async function undo(axis, { id }) {
  const path = `${axisPath(axis.axis)}/service/${id}/undo`;
  return (await ask(element("undo-dialog"), () => write(path, { who: lastWho() }))) && "Entry undone.";
}

async function acknowledge(axis, { kind, part }) {
  await write(`${axisPath(axis.axis)}/acknowledge`, { kind, part, who: lastWho() });
  return "Alert acknowledged.";
}

async function snooze(axis, { kind, part }) {
  const send = ({ hours }) => write(`${axisPath(axis.axis)}/snooze`, { kind, part, who: lastWho(), hours: +hours });
  return (await ask(element("snooze-dialog"), send)) && "Alert snoozed.";
}

export const ACTIONS = { service, undo, acknowledge, snooze };

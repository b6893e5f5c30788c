// What the buttons on an axis do. Each resolves to a sentence that confirms it, or to nothing if cancelled.

import { axisPath, write } from "./api.js";
import { ask } from "./dialog.js";
import { html } from "./dom.js";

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

const lastWho = () => localStorage.getItem("who") || null;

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

async function service(axis, { kind: action }) {
  const dialog = document.getElementById("service-dialog");
  const form = dialog.querySelector("form");
  const subject = `${axis.axis} ${action}`;
  if (form.dataset.subject !== subject) {
    form.reset();
    form.dataset.subject = subject;
    form.elements.part.replaceChildren(...partChoices(axis, action));
  }
  form.elements.part.required = true;
  form.elements.who.value ||= lastWho() ?? "";
  dialog.querySelector("h2").textContent = `${SERVICE[action].title}: ${axis.axis}`;
  dialog.querySelector(".hint").textContent = SERVICE[action].hint;
  const done = await ask(dialog, async ({ part, who, at, note }) => {
    await write(`${axisPath(axis.axis)}/service`, {
      action,
      part: part === "*" ? null : part,
      at: at ? new Date(at).toISOString() : null,
      who: who || null,
      note: note || null,
    });
    localStorage.setItem("who", who);
  });
  return done && `${SERVICE[action].done} for ${axis.axis}.`;
}

async function undo(axis, { id }) {
  const path = `${axisPath(axis.axis)}/service/${id}/undo`;
  return (await ask(document.getElementById("undo-dialog"), () => write(path, { who: lastWho() }))) && "Entry undone.";
}

async function acknowledge(axis, { kind, part }) {
  await write(`${axisPath(axis.axis)}/acknowledge`, { kind, part, who: lastWho() });
  return "Alert acknowledged.";
}

async function snooze(axis, { kind, part }) {
  const send = ({ hours }) => write(`${axisPath(axis.axis)}/snooze`, { kind, part, who: lastWho(), hours: +hours });
  return (await ask(document.getElementById("snooze-dialog"), send)) && "Alert snoozed.";
}

export const ACTIONS = { service, undo, acknowledge, snooze };

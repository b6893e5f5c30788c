// Numbers and times as the page shows them. "Now" is always the gateway's, never the browser's.

export const NONE = "–";
export const DAY = 86400e3;

// Past either of these a rating life is only arithmetic. They are the gateway's, from formatting.py.
const HORIZON_YEARS = 50;
const HORIZON_KM = 1e7;
const HORIZON_MS = HORIZON_YEARS * 365.25 * DAY;
export const FAR_OFF = `over ${HORIZON_YEARS} years`;

const threeFigures = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const inWords = new Intl.NumberFormat("en", { notation: "compact", compactDisplay: "long", maximumSignificantDigits: 3 });
const dates = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric" });
const times = new Intl.DateTimeFormat("en-GB", { hour: "2-digit", minute: "2-digit" });

export function figure(value, unit = "") {
  if (value === null || value === undefined) return NONE;
  const size = Math.abs(value);
  const digits = (size >= 1e7 ? inWords : size >= 100 ? whole : threeFigures).format(size < 1e-6 ? 0 : value);
  return unit ? `${digits}\u00a0${unit}` : digits;
}

export const isRotary = (axis) => axis.motion === "rotary";

/** On a rotary axis the gateway counts a turn as a metre. */
export function distance(km, axis) {
  if (km === null) return NONE;
  if (km > HORIZON_KM) return `over ${distance(HORIZON_KM, axis)}`;
  if (isRotary(axis)) return figure(km * 1000, "turns");
  return km > 0 && km < 1 ? figure(km * 1000, "m") : figure(km, "km");
}

/** A forecast is good for three figures at most. */
export const remaining = (km, axis) => distance(km && +km.toPrecision(3), axis);

export const speed = (m_s, axis) => (isRotary(axis) ? figure(m_s * 60, "rpm") : figure(m_s, "m/s"));

export const newtons = (load) => (load < 1000 ? figure(Math.round(load), "N") : figure(load / 1000, "kN"));

export function percent(share) {
  if (share === null) return NONE;
  const steps = share < 0.1 ? 10 : 1;
  return `${figure(Math.round(share * 100 * steps) / steps)}%`;
}

export const date = (time) => (time ? dates.format(new Date(time)) : NONE);

export const weekday = (time) => new Date(time).toLocaleDateString("en-GB", { weekday: "long" });

export const dateAndTime = (time) => (time ? `${date(time)}, ${times.format(new Date(time))}` : NONE);

export const plural = (count, word, words = `${word}s`) => `${figure(count)} ${count === 1 ? word : words}`;

export function duration(ms) {
  const units = [[365.25 * DAY, "year"], [30.44 * DAY, "month"], [DAY, "day"], [3600e3, "hour"], [60e3, "minute"]];
  const [size, name] = units.find(([size]) => ms >= 2 * size) ?? [1000, "second"];
  return plural(Math.floor(ms / size), name);
}

/** How soon something is due: "now", "in 12 days". */
export function due(time, now) {
  const ms = Date.parse(time) - Date.parse(now);
  return ms <= 0 ? "now" : `in ${isFar(time, now) ? FAR_OFF : duration(ms)}`;
}

export const isFar = (time, now) => Date.parse(time) - Date.parse(now) > HORIZON_MS;

/** Whether so much life is left that fatigue does not limit the part. The time decides, where it is known. */
export function outlasts({ remaining_h: hours, remaining_km: km, due_earliest: earliest }, now) {
  if (earliest && !isFar(earliest, now)) return false;
  return hours === null ? km > HORIZON_KM : hours * 3600e3 > HORIZON_MS;
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Such as "A1, A2 (2.4 cc each); screw". */
export function doses(parts) {
  const dose = (cc) => {
    const names = parts.filter((part) => part.grease_cc === cc).map(({ part }) => part);
    return names.join(", ") + (cc ? ` (${figure(cc, "cc")}${names.length > 1 ? "\u00a0each" : ""})` : "");
  };
  return [...new Set(parts.map((part) => part.grease_cc))].map(dose).join("; ");
}

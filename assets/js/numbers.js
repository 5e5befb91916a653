// Numbers as people type and read them.

/** Takes a decimal comma and a true minus sign. NaN unless the text is one finite number. */
export function parseNumber(text) {
  const plain = text.trim().replaceAll('−', '-').replace(',', '.');
  const number = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(number) ? number : NaN;
}

export function formatNumber(value) {
  const extreme = value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e7);
  return extreme ? value.toExponential().replace('e+', 'e') : String(value);
}

export const rounded = (value, digits = 3) => Number(value.toPrecision(digits));
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

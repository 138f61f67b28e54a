// Tests mock platform/port with this, so that the page's logic runs with no window.

/** By request name, the function that answers it. */
export const answers = {};

const listeners = new Map();

export const call = async (name, input) => answers[name](input);

export function listen(name, listener) {
  listeners.set(name, (listeners.get(name) ?? new Set()).add(listener));
  return () => listeners.get(name).delete(listener);
}

export const emit = (name, payload) => listeners.get(name)?.forEach((listener) => listener(payload));

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

export function create<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  text = '',
): HTMLElementTagNameMap[Name] {
  return Object.assign(document.createElement(name), { textContent: text });
}

export function say(id: string, ...lines: (string | false | undefined)[]): void {
  byId(id).textContent = lines.filter(Boolean).join('\n');
}

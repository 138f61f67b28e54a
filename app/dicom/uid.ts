export const MAX_UID_LENGTH = 64;

/** A new, globally unique UID (PS3.5 B.2). */
export function createUid(): string {
  return `2.25.${BigInt(`0x${crypto.randomUUID().replaceAll('-', '')}`).toString()}`;
}

/** Digits and dots within the length limit. Leading zeros break PS3.5 9.1, but real devices send them. */
export function isPlausibleUid(text: string): boolean {
  return text.length <= MAX_UID_LENGTH && /^\d[\d.]*$/.test(text);
}

import { messageOf } from '#app/base/errors';

export type Outcome<T> = { value: T; error?: undefined } | { value?: undefined; error: string };

export function outcomeOf<T>(read: () => T): Outcome<T> {
  try {
    return { value: read() };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

/** The WebSocket over which a browser sends requests, as JSON. */
export const BROWSER_SOCKET_PATH = '/engine';
export const MAX_BROWSER_MESSAGE_BYTES = 4 * 2 ** 20;

/** In a reply, bytes are an object with this one key, whose value is Base64. No attribute or setting has such a name. */
export const BYTES_KEY = '\0bytes';

/** The station says this often that it is there. Each request repeats the `at` of the last beat, as its `beat`. */
export const BEAT_MS = 2000;
/** After this long without a beat, the page takes the station for lost, and the station refuses what was sent. */
export const SILENCE_MS = 10_000;

/** What only a browser is sent. An empty `url` means that browser administration has stopped. */
export type BrowserMessage = { type: 'beat'; at: number } | { type: 'moved'; url: string };

/** The WebSocket over which a browser sends requests, as JSON. */
export const BROWSER_SOCKET_PATH = '/engine';
export const MAX_BROWSER_MESSAGE_BYTES = 4 * 2 ** 20;

/** With the socket's token after them, for orders of frames and for requests that would hold the socket up. */
export const [BROWSER_FRAMES_PATH, BROWSER_PARCEL_PATH] = ['/frames/', '/parcel/'];
/** A series that the viewer makes may have 1 GB of pixels. */
export const MAX_PARCEL_BYTES = 1100 * 2 ** 20;

/** In a reply, bytes are an object with this one key, whose value is Base64. No attribute or setting has such a name. */
export const BYTES_KEY = '\0bytes';

/** The station says this often that it is there. Each request repeats the `at` of the last beat, as its `beat`. */
export const BEAT_MS = 2000;
/** After this long without a beat, the page takes the station for lost, and the station refuses what was sent. */
export const SILENCE_MS = 10_000;

/** What only a browser is sent. An empty `url` means that browsers are no longer served. */
export type BrowserMessage =
  { type: 'beat'; at: number } | { type: 'moved'; url: string } | { type: 'token'; token: string };

export const NOT_ANSWERED = 'The station did not answer. Check the result, then try again.';

export const DICOMWEB_PATH = '/dicom-web';

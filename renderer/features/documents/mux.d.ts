declare module 'mux.js/lib/mp4/transmuxer' {
  export class Transmuxer {
    on(event: 'data', listener: (segment: { initSegment: Uint8Array; data: Uint8Array }) => void): void;
    push(bytes: Uint8Array): void;
    flush(): void;
  }
}

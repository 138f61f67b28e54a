import { decodePdu } from './decode-pdu';
import {
  AbortReason,
  MAX_ASSOCIATION_PDU_LENGTH,
  PDU_HEADER_LENGTH,
  PduCode,
  PDV_HEADER_LENGTH,
  ProtocolError,
  type FragmentHeader,
  type Pdu,
} from './pdu';

const TLS_HANDSHAKE = 0x16;

/** Cuts a byte stream into PDUs. Presentation data comes out as views of the chunks put in, uncopied. */
export class PduReader {
  private step: 'pdu-header' | 'control-body' | 'pdv-header' | 'pdv-body' = 'pdu-header';
  /** Bytes that the present step still needs. */
  private wanted = PDU_HEADER_LENGTH;
  private gathered: Buffer[] = [];
  private code = 0;
  /** Bytes of the P-DATA-TF that follow the present step. */
  private left = 0;
  private fragment: FragmentHeader = { contextId: 0, command: false, last: false };

  constructor(public maxDataLength: number) {}

  get midPdu(): boolean {
    return this.step !== 'pdu-header' || this.gathered.length > 0;
  }

  /** Throws a ProtocolError at the first fault, after which the stream cannot be read further. */
  *read(chunk: Buffer): Generator<Pdu> {
    for (let position = 0; position < chunk.length || this.wanted === 0;) {
      const bytes = chunk.subarray(position, position + this.wanted);
      position += bytes.length;
      this.wanted -= bytes.length;

      if (this.step === 'pdv-body') {
        const { contextId, command, last } = this.fragment;
        const complete = this.wanted === 0;
        if (complete) this.nextPdv();
        yield { type: 'P-DATA-TF', contextId, command, last: last && complete, bytes };
        continue;
      }

      this.gathered.push(bytes);
      if (this.wanted > 0) return;
      const whole = this.gathered.length === 1 ? bytes : Buffer.concat(this.gathered);
      this.gathered = [];
      if (this.step === 'pdu-header') this.beginPdu(whole);
      else if (this.step === 'pdv-header') this.beginPdv(whole);
      else {
        this.expect('pdu-header', PDU_HEADER_LENGTH);
        yield decodePdu(this.code, whole);
      }
    }
  }

  private expect(step: PduReader['step'], length: number): void {
    this.step = step;
    this.wanted = length;
  }

  private beginPdu(header: Buffer): void {
    this.code = header.readUInt8(0);
    if (this.code < PduCode['A-ASSOCIATE-RQ'] || this.code > PduCode['A-ABORT']) {
      const what =
        this.code === TLS_HANDSHAKE
          ? 'a TLS handshake, but this connection is not encrypted'
          : 'something that is not DICOM';
      throw new ProtocolError(what, AbortReason.UnknownPdu);
    }
    const length = header.readUInt32BE(2);
    const isData = this.code === PduCode['P-DATA-TF'];
    const limit = isData ? this.maxDataLength : MAX_ASSOCIATION_PDU_LENGTH;
    if (length > limit) throw new ProtocolError(`a PDU of ${length} bytes, where the limit is ${limit}`);
    if (!isData) return this.expect('control-body', length);
    this.left = length;
    this.nextPdv();
  }

  private nextPdv(): void {
    if (this.left === 0) return this.expect('pdu-header', PDU_HEADER_LENGTH);
    if (this.left < PDV_HEADER_LENGTH) throw new ProtocolError('a data PDU with stray bytes at its end');
    this.left -= PDV_HEADER_LENGTH;
    this.expect('pdv-header', PDV_HEADER_LENGTH);
  }

  private beginPdv(header: Buffer): void {
    const length = header.readUInt32BE(0) - 2;
    if (length < 0 || length > this.left) throw new ProtocolError('a fragment that does not fit its PDU');
    const control = header.readUInt8(5);
    this.fragment = {
      contextId: header.readUInt8(4),
      command: (control & 1) !== 0,
      last: (control & 2) !== 0,
    };
    this.left -= length;
    this.expect('pdv-body', length);
  }
}

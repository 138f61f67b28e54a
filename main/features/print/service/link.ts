import type { PrinterStatus } from '#app/contract/print/printers';
import type { DataSet } from '#app/dicom/data-set';
import { DEFAULT_CHARACTER_SET, UNICODE } from '#app/dicom/decode-text';
import { EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN, type Encoding } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet, type Attributes } from '#app/dicom/write-data-set';
import { refuseOperation, type Association, type IncomingRequest } from '#main/dimse/association';
import { CommandField, Status, type Command } from '#main/dimse/command';
import { encodingOf, readDataSet } from '#main/dimse/identifier';
import { associate } from '#main/network/nodes/associate';
import { abortIfStuck, releaseWhenDone } from '#main/network/nodes/operation';
import type { Peer } from '#main/network/nodes/peer';
import { PeerError } from '../../../dimse/peer-error';
import { conditionOf, conditionOfEvent, type Condition } from './condition';
import { PRINT_ACTION, PrintClass, PRINTER_INSTANCE } from './protocol';
import { isFailure, judge, type StatusKind } from './statuses';

export interface Reply {
  kind: StatusKind;
  message: string;
  command: Command;
  /** Empty if there is none. */
  read(): Promise<DataSet>;
}

/** A data set, or the pieces of one that is large. */
export type Payload = Attributes | ((encoding: Encoding) => Uint8Array[]);

export type Operation = 'N-CREATE' | 'N-SET' | 'N-ACTION' | 'N-DELETE' | 'N-GET';

/** Printers that know no character set are sent none, for as long as the text allows. */
function characterSetFor(attributes: Attributes): string | undefined {
  const text = Object.values(attributes)
    .filter((value) => typeof value === 'string')
    .join('');
  return /[\u0100-\uffff]/.test(text)
    ? UNICODE
    : /[\u0080-\u00ff]/.test(text)
      ? DEFAULT_CHARACTER_SET
      : undefined;
}

function encoded(payload: Payload, encoding: Encoding): Uint8Array[] {
  if (typeof payload === 'function') return payload(encoding);
  return [encodeDataSet({ ...payload, SpecificCharacterSet: characterSetFor(payload) }, encoding)];
}

/** An association with a printer. Disposing of it releases that. */
export class PrinterLink implements AsyncDisposable {
  /** The meta class that requests go by. */
  readonly meta: string;
  private readonly guard: Disposable;

  private constructor(
    private readonly association: Association,
    classes: readonly string[],
    signal: AbortSignal,
  ) {
    const metas: string[] = [PrintClass.GreyMeta, PrintClass.ColourMeta];
    this.meta = classes.find((uid) => metas.includes(uid) && this.accepts(uid)) ?? '';
    this.guard = abortIfStuck(association, signal);
  }

  /** The meta classes among `classes` are in order of preference. `onEvent` hears each change that it reports. */
  static async open(
    peer: Peer,
    classes: readonly string[],
    signal: AbortSignal,
    onEvent?: (condition: Condition) => void,
  ): Promise<PrinterLink> {
    if (peer.node.protocol !== 'dimse') throw new PeerError('A DICOMweb node cannot print.', false);
    const handler = async (request: IncomingRequest): Promise<void> => {
      const { command, data, context } = request;
      if (command.CommandField !== CommandField['N-EVENT-REPORT']) return refuseOperation(request);
      const info = await readDataSet(data, context.transferSyntax).then(
        (dataSet) => dataSet.string('PrinterStatusInfo'),
        () => '',
      );
      if ((command.AffectedSOPClassUID ?? PrintClass.Printer) === PrintClass.Printer)
        onEvent?.(conditionOfEvent(command.EventTypeID, info));
      await request.respond({ Status: Status.Success, EventTypeID: command.EventTypeID });
    };
    const transferSyntaxes = [EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN];
    const proposals = classes.map((abstractSyntax) => ({ abstractSyntax, transferSyntaxes }));
    const association = await associate(peer, { purpose: 'print', proposals, handler, signal });
    const link = new PrinterLink(association, classes, signal);
    if (link.meta) return link;
    await link[Symbol.asyncDispose]();
    throw new PeerError('It does not offer printing to this station.', false);
  }

  get isOver(): boolean {
    return this.association.isOver;
  }

  accepts(sopClassUid: string): boolean {
    return this.association.findContext(sopClassUid) !== undefined;
  }

  /** An N-CREATE names no instance: the printer assigns it. */
  async ask(operation: Operation, sopClassUid: string, uid?: string, payload?: Payload): Promise<Reply> {
    const apart = sopClassUid === PrintClass.PresentationLut || sopClassUid === PrintClass.AnnotationBox;
    const context = this.association.findContext(apart ? sopClassUid : this.meta)!;
    const request: Command = {
      CommandField: CommandField[operation],
      ...(operation === 'N-CREATE'
        ? { AffectedSOPClassUID: sopClassUid }
        : { RequestedSOPClassUID: sopClassUid, RequestedSOPInstanceUID: uid }),
      ...(operation === 'N-ACTION' && { ActionTypeID: PRINT_ACTION }),
    };
    const data = payload && encoded(payload, encodingOf(context.transferSyntax));
    const response = await this.association.request(context, request, data);
    return {
      ...judge(response),
      command: response.command,
      read: () => readDataSet(response.data, context.transferSyntax),
    };
  }

  /** It asks for all attributes, since a printer may refuse a list that names one that it lacks. */
  async status(): Promise<{ reply: Reply; status: PrinterStatus }> {
    const reply = await this.ask('N-GET', PrintClass.Printer, PRINTER_INSTANCE);
    const dataSet = await reply.read();
    const info = dataSet.string('PrinterStatusInfo');
    const { state, message } = conditionOf(dataSet.string('PrinterStatus'), info);
    const status = {
      state,
      message: isFailure(reply.kind) ? `${message} ${reply.message}` : message,
      info,
      name: dataSet.string('PrinterName'),
      manufacturer: dataSet.string('Manufacturer'),
      model: dataSet.string('ManufacturerModelName'),
      accepts: {
        grey: this.accepts(PrintClass.GreyMeta),
        colour: this.accepts(PrintClass.ColourMeta),
        presentationLut: this.accepts(PrintClass.PresentationLut),
        annotations: this.accepts(PrintClass.AnnotationBox),
      },
    };
    return { reply, status };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await releaseWhenDone(this.association);
    this.guard[Symbol.dispose]();
  }
}

export async function askStatus(peer: Peer, signal: AbortSignal): Promise<PrinterStatus> {
  const { GreyMeta, ColourMeta, PresentationLut, AnnotationBox } = PrintClass;
  await using link = await PrinterLink.open(
    peer,
    [GreyMeta, ColourMeta, PresentationLut, AnnotationBox],
    signal,
  );
  return (await link.status()).status;
}

import { messageOf } from '#app/base/errors';
import type { Preset } from '#app/contract/print/printers';
import { tagOf } from '#app/dicom/dictionary';
import type { Attributes } from '#app/dicom/write-data-set';
import { filmSizes } from '#app/features/print/films';
import { discard } from '#app/features/print/place-on-film';
import type { DisplayValues, Picture } from '#app/imaging/picture';
import type { Peer } from '#main/network/nodes/peer';
import { PeerError } from '../../../dimse/peer-error';
import { annotationBox, filmBox, filmBoxSettings, filmSession, imageBox } from './attributes';
import type { Condition } from './condition';
import { PrinterLink, type Operation, type Payload, type Reply } from './link';
import { PrintClass } from './protocol';
import { CANNOT_COLLATE, isFailure } from './statuses';

export const UNANSWERED =
  'The printer did not answer the request to print, so the sheet may have printed. Look at the printer, and retry only if it has not.';

export interface OutgoingSheet {
  /** Of its layout, the empty ones too. */
  boxCount: number;
  images: {
    position: number;
    /** `width` is that of its pixels on film, in millimetres. They are freed once they are sent. */
    render(colour: boolean): Promise<{ picture: Picture<DisplayValues>; width: number }>;
  }[];
  annotations: Preset['annotations'];
  /** Comes just before the request to print. */
  markUnanswered(): Promise<void>;
  /** `pending` means that it has certainly not been printed. */
  settle(state: 'pending' | 'done' | 'warned' | 'failed', message?: string, code?: 'unanswered'): void;
}

export interface PrintOrder {
  preset: Preset;
  trueSize: boolean;
  sheets: readonly OutgoingSheet[];
  signal: AbortSignal;
  /** Of the job as a whole. A sheet's own go to its `settle`. */
  warn(message: string): void;
}

/** One film session (PS3.4 H.4). */
class Session {
  private session = '';
  private collates: boolean;
  /** The sheets that are filled and not yet printed, with their film boxes. */
  private readonly filled = new Map<OutgoingSheet, string>();
  private lut: string | undefined;
  /** The sheet that is being filled. */
  private current: OutgoingSheet | undefined;
  private readonly warnings = new Map<OutgoingSheet, Set<string>>();

  constructor(
    private readonly link: PrinterLink,
    private readonly order: PrintOrder,
    /** Throws if the job is not to go on. */
    private readonly checkpoint: () => void,
  ) {
    this.collates = order.preset.collate;
  }

  private get annotated(): boolean {
    return this.order.preset.annotationFormat !== '' && this.link.accepts(PrintClass.AnnotationBox);
  }

  private warn(message: string, sheet = this.current): void {
    if (sheet) this.warnings.set(sheet, (this.warnings.get(sheet) ?? new Set<string>()).add(message));
    else this.order.warn(message);
  }

  private spoilsTrueSize({ kind, command }: Reply): boolean {
    const ignored = [command.AttributeIdentifierList ?? [], command.OffendingElement ?? []].flat();
    const lost = kind === 'resized' || (kind === 'warning' && ignored.includes(tagOf('RequestedImageSize')));
    return this.order.trueSize && lost;
  }

  private heed(reply: Reply): Reply {
    const { kind, message } = reply;
    if (isFailure(kind)) throw new PeerError(message, kind === 'passing');
    if (this.spoilsTrueSize(reply)) throw new PeerError(`${message} It would not be true size.`, false);
    if (message) this.warn(message);
    return reply;
  }

  private async ask(operation: Operation, sopClass: string, uid?: string, data?: Payload): Promise<Reply> {
    this.checkpoint();
    return this.heed(await this.link.ask(operation, sopClass, uid, data));
  }

  /** Some printers give the UID in the command alone, with no attributes. Few say which of `suspects` they refuse. */
  private async create(
    sopClass: string,
    what: string,
    data: Attributes,
    suspects: string,
  ): Promise<Reply & { uid: string }> {
    this.checkpoint();
    const reply = await this.link.ask('N-CREATE', sopClass, undefined, data);
    if (reply.command.Status === CANNOT_COLLATE) {
      if (this.filled.size === 0) this.heed(reply);
      this.collates = false;
      this.order.warn('The printer cannot collate, so each sheet was printed by itself.');
      await this.printEach();
      return this.create(sopClass, what, data, suspects);
    }
    if (reply.kind === 'lasting')
      throw new PeerError(
        `${reply.message} Check that the printer offers ${suspects}. Then print anew, since a retry keeps these settings.`,
        false,
      );
    this.heed(reply);
    const uid = reply.command.AffectedSOPInstanceUID;
    if (!uid) throw new PeerError(`The printer gave the ${what} no UID.`, false);
    return { ...reply, uid };
  }

  /** What is printed stays printed, so a failure here is no more than a warning. */
  private async remove(sopClass: string, uid: string): Promise<void> {
    if (this.link.isOver) return;
    const { message } = await this.link
      .ask('N-DELETE', sopClass, uid)
      .catch((error: unknown) => ({ message: messageOf(error) }));
    if (message) this.order.warn(`While clearing up: ${message}`);
  }

  async begin(): Promise<void> {
    const { link, order } = this;
    const { preset } = order;
    if (preset.presentationLut && !link.accepts(PrintClass.PresentationLut))
      throw new PeerError('The printer takes no presentation LUT, which the preset asks for.', false);
    if (preset.pixels === 'colour' && link.meta !== PrintClass.ColourMeta)
      this.warn('The printer has no colour, so the images are in grey.');
    if (preset.annotationFormat && !this.annotated) this.warn('The printer takes no annotations.');

    const { reply, status } = await link.status();
    this.heed(reply);
    if (status.state === 'failure') throw new PeerError(status.message, true);
    if (status.state === 'warning') this.warn(status.message);

    if (preset.presentationLut) {
      const lut = await link.ask('N-CREATE', PrintClass.PresentationLut, undefined, {
        PresentationLUTShape: 'IDENTITY',
      });
      this.lut = isFailure(lut.kind) ? undefined : lut.command.AffectedSOPInstanceUID;
      if (!this.lut) this.warn(`Printing went on without the presentation LUT. ${lut.message}`.trim());
      else if (lut.message) this.warn(lut.message);
    }
    const suspects = `the medium ${preset.medium} and the destination ${preset.destination}`;
    this.session = (
      await this.create(PrintClass.FilmSession, 'film session', filmSession(preset), suspects)
    ).uid;
    if (preset.repeatSettings)
      await this.ask('N-SET', PrintClass.FilmSession, this.session, filmSession(preset));
  }

  /** Returns the UID of its film box. */
  async fill(sheet: OutgoingSheet): Promise<string> {
    const { preset, trueSize } = this.order;
    const { session, lut, annotated } = this;
    this.current = sheet;
    const suspects = `${filmSizes[preset.filmSize].name} film, the layout ${preset.layout}, and the preset's magnification and densities`;
    const film = await this.create(
      PrintClass.FilmBox,
      'sheet',
      filmBox(preset, { session, lut, annotated }),
      suspects,
    );
    const attributes = await film.read();
    const [boxes = [], slots = []] = (
      ['ReferencedImageBoxSequence', 'ReferencedBasicAnnotationBoxSequence'] as const
    ).map((sequence) => attributes.items(sequence).map((item) => item.string('ReferencedSOPInstanceUID')));
    const counts = `The printer made ${boxes.length} image boxes for ${preset.layout}, where Viewbox laid out ${sheet.boxCount}.`;
    if (sheet.images.some(({ position }) => !boxes[position - 1])) throw new PeerError(counts, false);
    if (boxes.length !== sheet.boxCount) this.warn(`${counts} The film differs from its preview.`);
    if (preset.repeatSettings) await this.ask('N-SET', PrintClass.FilmBox, film.uid, filmBoxSettings(preset));

    const colour = this.link.meta === PrintClass.ColourMeta;
    const boxClass = colour ? PrintClass.ColourImageBox : PrintClass.GreyImageBox;
    for (const { position, render } of sheet.images) {
      this.checkpoint();
      const { picture, width } = await render(colour);
      const image = imageBox(preset, position, picture, trueSize ? width : undefined);
      const { kind } = await this.ask('N-SET', boxClass, boxes[position - 1], image);
      discard(picture);
      if (trueSize && kind === 'warning') this.warn('Check the scale marker before measuring on this sheet.');
    }

    const annotations = annotated ? sheet.annotations.filter(({ text }) => text) : [];
    const byPosition = annotations.every(({ position }) => slots[position - 1]);
    for (const [i, { position, text }] of annotations.entries()) {
      const slot = slots[byPosition ? position - 1 : i];
      if (slot) await this.ask('N-SET', PrintClass.AnnotationBox, slot, annotationBox(position, text));
      else this.warn(`The printer has no box for annotation ${position}.`);
    }
    this.current = undefined;
    return film.uid;
  }

  /** Prints a film box, or the session with all of its sheets. */
  async print(sheets: readonly OutgoingSheet[], sopClass: string, uid = this.session): Promise<void> {
    try {
      await Promise.all(sheets.map((sheet) => sheet.markUnanswered()));
      this.checkpoint();
      if (this.link.isOver) throw new PeerError('The printer hung up before it was asked to print.', true);
    } catch (error) {
      for (const sheet of sheets) sheet.settle('pending');
      throw error;
    }
    const reply = await this.link.ask('N-ACTION', sopClass, uid).catch((error: unknown) => {
      for (const sheet of sheets) sheet.settle('failed', UNANSWERED, 'unanswered');
      throw new PeerError(`${messageOf(error)} ${UNANSWERED}`, false, { cause: error });
    });
    const spoilt =
      this.spoilsTrueSize(reply) && `${reply.message} The sheet is not true size: do not measure on it.`;
    for (const sheet of sheets) {
      if (reply.message) this.warn(reply.message, sheet);
      const message = [...(this.warnings.get(sheet) ?? [])].join(' ');
      if (isFailure(reply.kind)) sheet.settle('pending');
      else if (spoilt) sheet.settle('failed', spoilt);
      else if (reply.kind === 'empty') sheet.settle('failed', message);
      else sheet.settle(message ? 'warned' : 'done', message);
    }
    if (spoilt) throw new PeerError(spoilt, false);
    if (isFailure(reply.kind)) this.heed(reply);
  }

  private async printEach(): Promise<void> {
    for (const [sheet, uid] of this.filled) {
      await this.print([sheet], PrintClass.FilmBox, uid);
      await this.remove(PrintClass.FilmBox, uid);
    }
    this.filled.clear();
  }

  async run(): Promise<void> {
    const { sheets } = this.order;
    await this.begin();
    for (const sheet of sheets) {
      this.filled.set(sheet, await this.fill(sheet));
      if (!this.collates) await this.printEach();
    }
    if (this.collates) await this.print(sheets, PrintClass.FilmSession);
    await this.remove(PrintClass.FilmSession, this.session);
    if (this.lut) await this.remove(PrintClass.PresentationLut, this.lut);
  }
}

/** Prints the sheets on one association. A failure ends that, and throws. */
export async function printSheets(peer: Peer, order: PrintOrder): Promise<void> {
  const { preset, signal } = order;
  const metas = [PrintClass.GreyMeta, PrintClass.ColourMeta];
  const classes = [
    ...(preset.pixels === 'colour' ? metas.reverse() : metas),
    ...(preset.presentationLut ? [PrintClass.PresentationLut] : []),
    ...(preset.annotationFormat ? [PrintClass.AnnotationBox] : []),
  ];
  let failure: string | undefined;
  const onEvent = ({ state, message }: Condition): void => {
    if (state !== 'unknown') failure = state === 'failure' ? message : undefined;
    if (state === 'warning') order.warn(message);
  };
  await using link = await PrinterLink.open(peer, classes, signal, onEvent);
  await new Session(link, order, () => {
    signal.throwIfAborted();
    if (failure) throw new PeerError(failure, true);
  }).run();
  if (failure) order.warn(`It took every sheet, and then reported a fault. ${failure}`);
}

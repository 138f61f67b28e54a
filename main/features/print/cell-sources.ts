import { editedVolume } from '#app/analysis/segment/cut-away';
import { finish } from '#app/base/work';
import type { CellOrder, FilmCell } from '#app/contract/print/film';
import { parseFile } from '#app/dicom/parse-file';
import type { CellInputs } from '#app/features/print/cell-pixels';
import type { Outline } from '#app/features/print/framing';
import type { Frame } from '#app/imaging/frame';
import type { FrameRef } from '#app/imaging/references';
import { canSubtract, makeMask, subtract } from '#app/imaging/subtraction';
import { markupsOn } from '#app/objects/markup/drawn';
import type { Markup } from '#app/objects/markup/markup';
import type { Pet } from '#app/objects/markup/measure-pet';
import { appliesTo } from '#app/objects/presentation/appearance';
import { isShowableState } from '#app/objects/presentation/read-state';
import { groupStates } from '#app/objects/presentation/sets';
import type { PresentationState } from '#app/objects/presentation/state';
import { volumeKeyOf } from '#app/view/derived-stacks';
import { measureVisiting } from '#app/view/figures';
import { drawable, laidOut, ownAdditions, renderedAdditions, type LaidPart } from '#app/view/own-parts';
import { overlayAdditions, partsOnShow, readSet, setsShown, type LoadedSet } from '#app/view/part-sets';
import { fusedAdditions, fusedSource } from '#app/view/fused';
import { markupSource } from '#app/view/pet';
import { sightingsOn } from '#app/view/sightings';
import { layOutStack } from '#app/view/space';
import type { Place, ViewerImage, StoredStack } from '#app/view/stack';
import { layOutStudy, placeOf, type ViewerStudy } from '#app/view/study';
import type { StudyRef, StudyRow } from '#app/view/study-row';
import { joined, NO_ADDITIONS, type Additions } from '#app/volume/additions';
import type { PartSet } from '#app/volume/overlays/solid';
import { derivationOf, removalsOf, type Recipe } from '#app/volume/recipe';
import { project } from '#app/volume/sheet';
import { loadVolume, type Volume } from '#app/volume/volume';
import type { Call } from './calls';
import { RecentCache } from './recent';
import { keyOf, type SourceCalls } from './source-calls';

const STUDIES = 32;
const SETS = 4;
const OUTLINES = 20_000;

type States = { uid: string; value: PresentationState }[];

const imageAt = ({ stack, index }: Place): ViewerImage => stack.images[index]!;

/** Fetches what cells are made from, and keeps the latest of it. */
export class CellSources {
  private readonly studies = new RecentCache<ViewerStudy>(STUDIES);
  private readonly frames: RecentCache<Frame>;
  /** The one that is cut, and the PET that is read on it. */
  private readonly volumes = { cut: new RecentCache<Volume>(1), pet: new RecentCache<Volume>(1) };
  private readonly edited = new RecentCache<Volume>(1);
  private readonly sets = new RecentCache<PartSet>(SETS);
  private readonly outlines = new RecentCache<Outline>(OUTLINES);
  private readonly states = new WeakMap<ViewerStudy, Promise<States>>();

  constructor(
    private readonly ask: Call<SourceCalls>,
    frameBytes: number,
  ) {
    this.frames = new RecentCache(frameBytes, ({ pixels }) => pixels.byteLength);
  }

  forget(uid: string | undefined): void {
    this.studies.forget(({ row }) => uid === undefined || row.uid === uid);
  }

  async rows(studies: readonly StudyRef[]): Promise<StudyRow[]> {
    const found = await Promise.allSettled(studies.map((study) => this.study(study)));
    return found.flatMap((one) => (one.status === 'fulfilled' ? one.value.row : []));
  }

  async locate({ source, view }: FilmCell): Promise<{ study: ViewerStudy; place: Place }> {
    const study = await this.study({ source, uid: view.studyUid });
    const place = placeOf(study, view.image);
    if (!place) throw new Error('Its image is no longer in the study.');
    return { study, place };
  }

  async outline(cell: FilmCell): Promise<Outline> {
    const image = imageAt((await this.locate(cell)).place);
    return this.outlines.get(image.key, async () => {
      const { columns, rows, aspectRatio, scale, regions, modality, orientation, patientOrientation } =
        await this.frame(image);
      return { columns, rows, aspectRatio, scale, regions, modality, orientation, patientOrientation };
    });
  }

  async materials({ cell, captions }: CellOrder): Promise<CellInputs> {
    const { study, place } = await this.locate(cell);
    const frame = await this.subtracted(study, cell, await this.frame(imageAt(place)));
    const cuts: Place[] = [];
    for (const { studyUid, ...image } of cell.scoutOf ?? []) {
      const cut = placeOf(await this.study({ source: cell.source, uid: studyUid }), image);
      if (cut) cuts.push(cut);
    }
    const state = await this.stateFor(study, cell.view.stateUid, frame);
    return {
      row: study.row,
      place,
      frame,
      state,
      cuts,
      additions: joined(await this.fused(study, place, cell), await this.overlaid(study, place, cell)),
      pets: await this.pets(study, cell),
      visiting: await measureVisiting(
        sightingsOn(study, cell.markups, place, cell.view.fusion?.volume),
        cell.markups,
        {
          frame: (image) => this.frame(image),
          pet: (markup) => this.pet(study, markup),
        },
      ),
      studies: await this.rows(captions?.sheet.studies ?? []),
    };
  }

  private study(ref: StudyRef): Promise<ViewerStudy> {
    return this.studies.get(keyOf(ref), async () => {
      const detail = await this.ask('study', ref);
      if (!detail) throw new Error('Its study is no longer there.');
      return layOutStudy(detail);
    });
  }

  private stored({ source, uid, frame }: FrameRef): Promise<Frame> {
    return this.ask('frame', { source, uid, frame });
  }

  private frame(image: ViewerImage): Promise<Frame> {
    const { key, frame } = image;
    return this.frames.get(key, async () => {
      if (!image.derived) return this.stored(image);
      const { recipe, base } = image.derived;
      return finish(derivationOf(recipe).draw(recipe, await this.drawnVolume(base, recipe), frame - 1, 1));
    });
  }

  private async volume(stack: StoredStack, use: 'cut' | 'pet'): Promise<Volume> {
    const rules = await this.ask('volumeRules');
    return this.volumes[use].get(`${volumeKeyOf(stack)} ${JSON.stringify(rules)}`, () => {
      this.volumes[use].forget(() => true);
      return loadVolume(layOutStack(stack, rules), {
        fetch: (index) => this.stored(stack.images[index]!),
        budget: rules.memoryMegabytes * 2 ** 20,
      });
    });
  }

  private async drawnVolume(base: StoredStack, recipe: Recipe): Promise<Volume> {
    const [volume, removals] = [await this.volume(base, 'cut'), removalsOf(recipe)];
    this.edited.forget(({ uncut }) => uncut !== volume);
    if (removals.length === 0) return volume;
    const key = `${volumeKeyOf(base)} ${JSON.stringify(removals)}`;
    return this.edited.get(key, () => Promise.resolve(editedVolume(volume, removals)));
  }

  private async ownParts(study: ViewerStudy, parts: FilmCell['parts'] = []): Promise<LaidPart[]> {
    if (parts.length === 0) return [];
    const rules = await this.ask('volumeRules');
    return parts.map((part) => {
      const laid = laidOut(study, part, (stack) => layOutStack(stack, rules));
      if (typeof laid === 'string') throw new Error(`“${part.name}” cannot be drawn. ${laid}`);
      return laid;
    });
  }

  private async fused(study: ViewerStudy, place: Place, cell: FilmCell): Promise<Additions> {
    const { fusion } = cell.view;
    if (!fusion) return NO_ADDITIONS;
    const other = fusion.aligned && (await this.study({ source: cell.source, uid: fusion.aligned.studyUid }));
    const source = fusedSource(study, other, place, fusion);
    if ('missing' in source) throw new Error(source.missing);
    const volume = await this.volume(source.stack, 'pet');
    const values = finish(project(volume, source.cut.sheet, source.cut.slab));
    return fusedAdditions(source, values, volume, fusion);
  }

  private async overlaid(study: ViewerStudy, place: Place, { view, parts }: FilmCell): Promise<Additions> {
    const { overlays = [] } = view;
    const own = await this.ownParts(study, parts);
    if (overlays.length + own.length === 0) return NO_ADDITIONS;
    const loaded = new Map<string, LoadedSet>();
    for (const { key, source, instance } of setsShown(study, overlays)) {
      const { uid } = instance;
      const set = await this.sets.get(key, async () => {
        const { dataSet } = parseFile(await this.ask('object', { source, uid }));
        return readSet(instance, dataSet, (frame) => this.ask('frame', { source, uid, frame }));
      });
      loaded.set(uid, { set });
    }
    const drawn = overlayAdditions(place, overlays, loaded);
    if (drawn.notices[0]) throw new Error(drawn.notices[0]);
    const { base, recipe } = place.stack.derived ?? {};
    if (recipe?.kind !== 'rendering') return joined(drawn, ownAdditions(place, own));
    const all = [...partsOnShow(overlays, loaded), ...own.map(drawable)];
    return renderedAdditions(place, await this.drawnVolume(base!, recipe), all);
  }

  private async pet(study: ViewerStudy, markup: Markup): Promise<Pet | undefined> {
    const source = markupSource(study, markup);
    return !source || 'missing' in source
      ? source
      : { volume: await this.volume(source.stack, 'pet'), cut: source.cut };
  }

  private async pets(study: ViewerStudy, { markups, view }: FilmCell): Promise<Map<string, Pet>> {
    const pets = new Map<string, Pet>();
    for (const markup of markupsOn(markups, view.image)) {
      const pet = await this.pet(study, markup);
      if (pet) pets.set(markup.id, pet);
    }
    return pets;
  }

  private async subtracted(study: ViewerStudy, { view }: FilmCell, frame: Frame): Promise<Frame> {
    if (!view.subtraction) return frame;
    const { masks, shift, linear } = view.subtraction;
    const frames: Frame[] = [];
    for (const name of masks) {
      const place = placeOf(study, name);
      if (!place) throw new Error('Its mask is no longer in the study.');
      frames.push(await this.frame(imageAt(place)));
    }
    if (!frames.every((mask) => canSubtract(frame, mask)))
      throw new Error('Its mask has another size or is in colour, and cannot be subtracted.');
    return subtract(frame, makeMask(frames, shift, linear));
  }

  private async readStates({ row: { source }, others }: ViewerStudy): Promise<States> {
    const states: States = [];
    for (const { uid, sopClassUid } of others.flatMap(({ instances }) => instances)) {
      const value =
        isShowableState(sopClassUid) &&
        (await this.ask('state', { source, uid }).catch(() => false as const));
      if (value) states.push({ uid, value });
    }
    return states;
  }

  /** Of the states that were saved together with this one, the one for the frame. */
  private async stateFor(
    study: ViewerStudy,
    uid: string | undefined,
    frame: Frame,
  ): Promise<PresentationState | undefined> {
    if (uid === undefined) return undefined;
    if (!this.states.has(study)) this.states.set(study, this.readStates(study));
    const set = groupStates(await this.states.get(study)!).find((one) =>
      one.some((state) => state.uid === uid),
    );
    if (!set) throw new Error('Its presentation state is gone or cannot be read.');
    return set.find(({ value }) => appliesTo(value, frame))?.value;
  }
}

import type { ComponentType } from 'react';
import type { RenderOptions } from '#app/imaging/pipeline';
import type { InstanceRow, SeriesRow } from '#app/imaging/references';
import type { Quote } from '#app/objects/report/measurement-lines';
import type { OwnPart } from '#app/view/own-parts';
import type { ViewerStudy } from '#app/view/study';
import type { RelatedStudy, StudyRef, StudyRow } from '#app/view/study-row';
import type { Point } from '#app/view/transform';
import type { Additions } from '#app/volume/additions';
import type { CommandId } from '../commands/table';
import type { MenuEntry } from '../ui/components/Menu';
import type { Shortfall } from '../ui/shortfalls';
import type { Displayed, Subject } from './displayed';
import type { View } from './view';

export type LayerProps = Displayed;

export interface TabProps {
  tabId: string;
}

export interface Panel {
  id: string;
  title: string;
  /** Mounted while the side panel is open and the section unfolded. */
  Component: ComponentType<TabProps>;
  /** For a section that only some views have. */
  applies?(tabId: string): boolean;
}

export interface PointerAt extends Displayed {
  /** In image pixels, with 0,0 at the outer corner of the first. It may lie outside the image. */
  point: Point;
  /** In device pixels. */
  canvasPoint: Point;
  /** The chosen tool. */
  tool: string;
  event: MouseEvent;
}

export interface PointerTool {
  /** A left press. True claims it: later tools and the viewer's own then see nothing until the release. */
  press?(at: PointerAt): boolean;
  /** Moves with no button down, and those of a press that this tool has `claimed`. */
  move?(at: PointerAt, claimed: boolean): void;
  /** The end of a claimed press. */
  release?(at: PointerAt): void;
  /** A claimed press ended with no release, or with no image on show. */
  cancel?(): void;
  /** True keeps the viewport from filling the window. */
  doubleClick?(at: PointerAt): boolean;
  /** A CSS cursor, asked for after each move. The first answer counts. */
  cursor?(at: PointerAt): string | undefined;
  leave?(): void;
}

export interface DocumentProps extends TabProps {
  study: ViewerStudy;
  instanceUid: string;
}

export interface BannerProps {
  /** The tab's own study. */
  study: ViewerStudy;
  /** Whether the tab is the one on show. */
  shown: boolean;
}

export interface StudiesProps extends TabProps {
  own: StudyRow;
  /** The patient's other studies that are here, newest first. */
  related: RelatedStudy[];
}

export interface SeriesClick extends TabProps {
  study: ViewerStudy;
  series: SeriesRow;
  /** The object whose turn it is, in a series that is no stack of images. */
  instance?: InstanceRow;
  /** What the viewer would do by itself. */
  show(): void;
}

/** What the feature that writes reports knows of them. Markup is locked by it. */
export interface ReportSource {
  /** When the study's latest report was verified, or 0. */
  verifiedAt(study: ViewerStudy): Promise<number>;
  hasDraft(draftKey: string): Promise<boolean>;
}

/** Lines for a report, by a key of their own, and the IDs of the markups and parts that they speak for. */
export type QuoteSource = (
  tabId: string,
  own: ViewerStudy,
) => Promise<{ quotes: Record<string, Quote>; covers?: string[] }>;

/** The parts of a study that the reader has made and that are on show, for renderings, saved series and film. */
export interface PartSource {
  /** A React hook, which keeps its result's identity. */
  useParts(row: StudyRow | undefined): readonly OwnPart[];
  read(row: StudyRow): Promise<readonly OwnPart[]>;
}

/** What features add to the viewer. */
export interface ViewerExtensions {
  /**
   * Drawn over every displayed image, lowest first. A `canvas` or `svg` at a layer's root is stretched over the
   * image's canvas, takes no pointer events, and is part of a capture. Draw in a layout effect. An SVG must be
   * styled by attributes, since a capture has no style sheet.
   */
  layers: ComponentType<LayerProps>[];
  /** Lines of the bottom left corner, each a `div`. */
  captions: ComponentType<LayerProps>[];
  /** Above the list of series, and below it. */
  seriesHeaders: ComponentType<StudiesProps>[];
  seriesFooters: ComponentType<StudiesProps>[];
  /** Under the heading of each of the patient's other studies. */
  studyNotes: ComponentType<TabProps & { studyUid: string }>[];
  /** Sections of the side panel. */
  panels: Panel[];
  /** The commands that choose a tool, in the toolbar and in an image's context menu. */
  toolButtons: CommandId[];
  pointerTools: PointerTool[];
  /** Parts of the toolbar, each behind a rule. */
  toolbarGroups: ComponentType<TabProps>[];
  /** At the toolbar's far end. */
  toolbarEnd: ComponentType<TabProps>[];
  /** Further bars under the toolbar. */
  bars: ComponentType<TabProps>[];
  /** Beside the viewports of the tab on show. */
  docks: ComponentType<TabProps>[];
  /** Buttons for a study's current report, such as to send it on. */
  reportActions: ComponentType<{ studyUid: string; reportUid: string }>[];
  /** Above and below the banners that say what a study lacks. */
  upperBanners: ComponentType<BannerProps>[];
  lowerBanners: ComponentType<BannerProps>[];
  /** The button of a banner that says what a study lacks. The first answer counts. */
  shortfallActions: ((kind: Shortfall['kind'], row: StudyRow) => { label: string; run(): unknown } | false)[];
  /** Entries for the top of an image's context menu. */
  menuGroups: ((at: PointerAt) => MenuEntry[])[];
  /** Groups of the View menu. */
  viewMenuGroups: CommandId[][];
  /** Asked in turn at a click in the list of series, until one returns true. */
  seriesOpeners: ((click: SeriesClick) => boolean)[];
  /** React hooks that run for each study that a tab may load. It is `wanted` while the tab uses it. */
  studyHooks: ((study: StudyRef, wanted: boolean, isPurged: boolean) => void)[];
  /**
   * React hooks that adjust the view for one image, as a state does whose displayed area differs by image. The
   * subject is undefined while there is no image. Gestures start from the adjusted view.
   */
  viewHooks: ((subject: Subject | undefined) => Partial<View> | undefined)[];
  /**
   * React hooks whose results are laid over the options so far, which start as the view's `voi` and `invert`.
   * The image is rendered again whenever an option's identity changes.
   */
  renderOptionHooks: ((subject: Subject | undefined, soFar: RenderOptions) => RenderOptions | undefined)[];
  /** React hooks for what is drawn with the image, such as a fused PET. Each keeps its result's identity. */
  additionHooks: ((subject: Subject | undefined) => Additions)[];
  /** The first fills a viewport that holds an object that is not an image. */
  documentViews: ComponentType<DocumentProps>[];
  /** Tests for objects with frames that are shown as documents all the same, such as videos. */
  documentTests: ((instance: InstanceRow) => boolean)[];
  reportSources: ReportSource[];
  /** What **Insert measurements** adds besides markup. */
  quoteSources: QuoteSource[];
  partSources: PartSource[];
}

/** The shell fills these before the first render, and they never change afterwards. */
export const viewerExtensions: ViewerExtensions = {
  layers: [],
  captions: [],
  seriesHeaders: [],
  seriesFooters: [],
  studyNotes: [],
  panels: [],
  toolButtons: [],
  pointerTools: [],
  toolbarGroups: [],
  toolbarEnd: [],
  bars: [],
  docks: [],
  reportActions: [],
  upperBanners: [],
  lowerBanners: [],
  shortfallActions: [],
  menuGroups: [],
  viewMenuGroups: [],
  seriesOpeners: [],
  studyHooks: [],
  viewHooks: [],
  renderOptionHooks: [],
  additionHooks: [],
  documentViews: [],
  documentTests: [],
  reportSources: [],
  quoteSources: [],
  partSources: [],
};

export const readOwnParts = async (row: StudyRow): Promise<OwnPart[]> =>
  (await Promise.all(viewerExtensions.partSources.map((source) => source.read(row)))).flat();

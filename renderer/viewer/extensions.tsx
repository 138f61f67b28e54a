import type { ComponentType } from 'react';
import type { RenderOptions } from '#app/imaging/pipeline';
import type { InstanceRow } from '#app/imaging/references';
import type { ViewerStudy } from '#app/view/study';
import type { Point } from '#app/view/transform';
import { CadCaption, CadLayer, CadToolbar } from '../cad/CadLayer';
import type { MenuEntry } from '../components/Menu';
import { DocumentView } from '../documents/DocumentView';
import { DocumentsPanel } from '../documents/DocumentsPanel';
import { DocumentsToolbar } from '../documents/DocumentsToolbar';
import { KeyImagesPanel } from '../documents/KeyImagesPanel';
import { KeyImageLayer, ResumeLayer } from '../documents/layers';
import { MarkupLayer, useDrawnShutter } from '../markup/MarkupLayer';
import { MarkupToolbar } from '../markup/MarkupToolbar';
import { MeasurementsPanel } from '../markup/MeasurementsPanel';
import { markupMenu, markupTool, PANEL_ID } from '../markup/tool';
import { StatesPanel } from '../states/StatesPanel';
import { StateCaption, StateLayer, useStateOptions, useStateView } from '../states/applied';
import { STATES_PANEL } from '../states/choose';
import { VolumeToolbar } from '../volume/VolumeToolbar';
import { ColourBarLayer } from '../volume/fusion/ColourBarLayer';
import { fusionMenu } from '../volume/fusion/menu';
import { CrosshairLayer } from '../volume/mpr/CrosshairLayer';
import { crosshairTool } from '../volume/mpr/crosshair-tool';
import { OutlineLayer } from '../volume/overlays/OutlineLayer';
import { OverlaysPanel } from '../volume/overlays/OverlaysPanel';
import { setsIn } from '../volume/overlays/sets';
import { OVERLAYS_PANEL } from '../volume/overlays/show';
import { PathLayer } from '../volume/path/PathLayer';
import { pathMenu, pathTool } from '../volume/path/path-tool';
import { MarkerLayer } from '../volume/rendering/MarkerLayer';
import { RenderingPanel } from '../volume/rendering/RenderingPanel';
import { RENDERING_PANEL, renderingCell } from '../volume/rendering/open';
import { turnTool } from '../volume/rendering/turn-tool';
import { studiesOf } from './api';
import type { Displayed, Subject } from './displayed';
import type { View } from './view';

// What other features add to the viewer. They may import this file's types, but values only from `api.ts`.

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

/**
 * Drawn over every displayed image, lowest first. A `canvas` or `svg` at a layer's root is stretched over the
 * image's canvas, takes no pointer events, and is part of a capture. Draw in a layout effect. An SVG must be
 * styled by attributes, since a capture has no style sheet.
 */
export const layers: ComponentType<LayerProps>[] = [
  OutlineLayer,
  ColourBarLayer,
  StateLayer,
  CadLayer,
  CrosshairLayer,
  PathLayer,
  MarkerLayer,
  MarkupLayer,
  KeyImageLayer,
  ResumeLayer,
];

/** Lines of the bottom left corner, each a `div`. */
export const captions: ComponentType<LayerProps>[] = [StateCaption, CadCaption];

/** Sections of the side panel. */
export const panels: Panel[] = [
  {
    id: OVERLAYS_PANEL,
    title: 'Segments and structures',
    Component: OverlaysPanel,
    applies: (tabId) => Object.values(studiesOf(tabId)).some((study) => setsIn(study).length > 0),
  },
  {
    id: RENDERING_PANEL,
    title: '3D',
    Component: RenderingPanel,
    applies: (tabId) => renderingCell(tabId) !== undefined,
  },
  { id: PANEL_ID, title: 'Measurements', Component: MeasurementsPanel },
  { id: 'key-images', title: 'Key images', Component: KeyImagesPanel },
  { id: 'documents', title: 'Reports and documents', Component: DocumentsPanel },
  { id: STATES_PANEL, title: 'Presentation states', Component: StatesPanel },
];

export const toolbarGroups: ComponentType<TabProps>[] = [
  VolumeToolbar,
  MarkupToolbar,
  DocumentsToolbar,
  CadToolbar,
];

export const pointerTools: PointerTool[] = [pathTool, markupTool, crosshairTool, turnTool];

/** Entries for the top of an image's context menu. */
export const menuGroups: ((at: PointerAt) => MenuEntry[])[] = [pathMenu, markupMenu, fusionMenu];

/**
 * React hooks that adjust the view for one image, as a state does whose displayed area differs by image. The
 * subject is undefined while there is no image. Gestures start from the adjusted view.
 */
export const viewHooks: ((subject: Subject | undefined) => Partial<View> | undefined)[] = [useStateView];

/**
 * React hooks whose results are laid over the options so far, which start as the view's `voi` and `invert`.
 * The image is rendered again whenever an option's identity changes.
 */
export const renderOptionHooks: ((
  subject: Subject | undefined,
  soFar: RenderOptions,
) => RenderOptions | undefined)[] = [useStateOptions, useDrawnShutter];

/** Fills a viewport that holds an object that is not an image. */
export const documentView: ComponentType<DocumentProps> | undefined = DocumentView;

/** Tests for objects with frames that `documentView` shows all the same, such as videos. */
export const documentTests: ((instance: InstanceRow) => boolean)[] = [
  ({ frames }) => frames[0]?.video === true,
];

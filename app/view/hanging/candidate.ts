import { nearestPlane, type Plane } from '../../imaging/geometry';
import type { FramePlacement } from '../../imaging/placement';
import type { Look } from '../look';
import { sequenceOf, type Sequence } from '../sequences';
import type { StudyRow } from '../study-row';

/** Something that can fill a viewport: a stack, or one view among a stack's radiographs. */
export interface Candidate {
  modality: string;
  description: string;
  bodyPart: string;
  imageCount: number;
  /** Of its first image. */
  placement: FramePlacement;
  /** Shared by the phases, echoes or b-values of one acquisition, and its place among them, from 1. */
  axis?: { key: string; phase: number } | undefined;
  /** Whether it can be shown so, as planes need a volume and fusion a PET. */
  allows?(look: Look): boolean;
}

export interface HangingStudy<C extends Candidate = Candidate> {
  row: StudyRow;
  candidates: C[];
}

export const planeName = ({ placement: { orientation } }: Candidate): Plane | undefined =>
  orientation && nearestPlane(orientation);

export const sequenceName = ({ modality, description, placement }: Candidate): Sequence | undefined =>
  modality === 'MR' ? sequenceOf(description, placement) : undefined;

import type { Express, Request } from 'express';

export declare const app: Express;
export declare const db: { transaction<T>(work: () => T): () => T };
export declare const notes: { create(note: unknown): object };
export declare const replies: Map<string, object>;
export declare function userOf(request: Request): string;

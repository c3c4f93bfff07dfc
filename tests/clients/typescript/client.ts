// It is only compiled, against the types that openapi-typescript makes of /spec.
import createClient from "openapi-fetch";
import type { paths } from "./api.d.ts";

const api = createClient<paths>();

const list = await api.GET("/invests/", { params: { query: { limit: 5 } } });
export const cause: unknown = list.error?.message;
for (const { id } of list.data?.items ?? []) {
  const one = id === undefined ? undefined : await api.GET("/invests/{id}", { params: { path: { id } } });
  one?.data?.amount.toFixed(2);
}

const groups = await api.GET("/stats/invests/", { params: { query: { by: ["year"], limit: "all" } } });
export const pledged: (number | null | undefined)[] | undefined = groups.data?.items.map((row) => row.pledged);

const file = await api.GET("/projects/", { params: { query: { format: "csv", limit: "all" } }, parseAs: "text" });
export const lines: string[] | undefined = file.data?.split("\n");

// @ts-expect-error: a limit is a number or "all".
await api.GET("/projects/", { params: { query: { limit: "many" } } });

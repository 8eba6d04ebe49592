//! A fill-reducing order that leaves chosen nodes uneliminated, which library orderings cannot do.
//!
//! Approximate minimum fill on a quotient graph (Amestoy, Davis and Duff 1996; Rothberg and
//! Eisenstat 1998): an eliminated node's neighbours are remembered as one clique, not as edges.

use std::ops::Range;

const NONE: u32 = u32::MAX;
/// A supernode with fewer pivots may store zeros in order to join its parent.
const NARROW: usize = 4;

/// Lists of nodes, stored end to end.
#[derive(Clone, Default)]
pub(crate) struct Lists {
    items: Vec<u32>,
    ends: Vec<u32>,
}

impl Lists {
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn range(&self, list: usize) -> Range<usize> {
        let start = if list == 0 { 0 } else { self.ends[list - 1] };
        start as usize..self.ends[list] as usize
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[u32] {
        &self.items[self.range(list)]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        (0..self.len()).map(|list| self.get(list))
    }

    /// `count` lists; list `a` holds each `b` of the pairs `(a, b)`, in their order.
    pub fn group(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut ends = vec![0u32; count];
        pairs.clone().for_each(|(list, _)| ends[list as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = vec![0; total as usize];
        pairs.for_each(|(list, item)| {
            items[ends[list as usize] as usize] = item;
            ends[list as usize] += 1;
        });
        Self { items, ends }
    }

    /// For each of `count` nodes, the lists that hold it.
    pub fn transposed(&self, count: usize) -> Self {
        let lists = self.iter().zip(0..);
        Self::group(count, lists.flat_map(|(nodes, list)| nodes.iter().map(move |&n| (n, list))))
    }
}

/// The symbolic factorisation: supernodes, children before parents.
pub(crate) struct Elimination {
    /// Each supernode's rows in elimination order, its own pivots first.
    pub fronts: Lists,
    /// How many pivots each supernode has.
    pub widths: Vec<usize>,
    /// The nodes left, in order.
    pub kept: Vec<u32>,
    /// The pattern of the Schur complement on `kept`: these cliques, and `kept_edges`.
    pub kept_cliques: Lists,
    pub kept_edges: Vec<(u32, u32)>,
    /// Each node's place in the order.
    pub position: Vec<u32>,
}

/// Nodes by score, lowest first.
struct Queue {
    head: Vec<u32>,
    links: Vec<(u32, u32)>,
    score: Vec<u32>,
    lowest: usize,
}

impl Queue {
    fn new(nodes: usize) -> Self {
        let (head, links) = (vec![NONE; nodes + 1], vec![(NONE, NONE); nodes]);
        Self { head, links, score: vec![NONE; nodes], lowest: nodes }
    }

    fn insert(&mut self, node: u32, score: usize) {
        let score = score.min(self.head.len() - 1);
        let next = std::mem::replace(&mut self.head[score], node);
        self.links[node as usize] = (NONE, next);
        if next != NONE {
            self.links[next as usize].0 = node;
        }
        self.score[node as usize] = score as u32;
        self.lowest = self.lowest.min(score);
    }

    fn remove(&mut self, node: u32) {
        let score = std::mem::replace(&mut self.score[node as usize], NONE);
        if score == NONE {
            return;
        }
        let (before, next) = self.links[node as usize];
        match before {
            NONE => self.head[score as usize] = next,
            _ => self.links[before as usize].1 = next,
        }
        if next != NONE {
            self.links[next as usize].0 = before;
        }
    }

    fn pop(&mut self) -> Option<u32> {
        self.lowest += self.head[self.lowest..].iter().position(|&node| node != NONE)?;
        let node = self.head[self.lowest];
        self.remove(node);
        Some(node)
    }
}

/// A node's neighbours: `cliques` cliques and then `edges` single nodes, from `start` in the pool.
/// Eliminating a neighbour frees a place for the clique that it leaves, so a list never grows.
#[derive(Clone, Copy)]
struct Neighbours {
    start: usize,
    cliques: usize,
    edges: usize,
}

struct Graph<'a> {
    keep: &'a [bool],
    pool: Vec<u32>,
    neighbours: Vec<Neighbours>,
    cliques: Lists,
    /// The clique that absorbed each clique.
    parent: Vec<u32>,
    /// For each clique: the step that last counted it, and its nodes outside that step's clique.
    outside: Vec<(u32, u32)>,
    /// For each node, the last clique that it was put in.
    seen: Vec<u32>,
    pivots: Lists,
    queue: Queue,
    front: Vec<u32>,
    twins: Vec<u32>,
}

impl<'a> Graph<'a> {
    fn new(edges: &[(u32, u32)], cliques: Lists, keep: &'a [bool]) -> Self {
        let nodes = keep.len();
        let both_ways = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        let (adjacent, member) = (Lists::group(nodes, both_ways), cliques.transposed(nodes));
        let mut pool = Vec::with_capacity(adjacent.items.len() + member.items.len());
        let (mut queue, mut seen) = (Queue::new(nodes), vec![NONE; nodes]);
        let mut neighbours = Vec::with_capacity(nodes);
        for node in 0..nodes {
            let (start, within) = (pool.len(), member.get(node));
            pool.extend(within);
            seen[node] = node as u32;
            let fresh =
                |&&n: &&u32| std::mem::replace(&mut seen[n as usize], node as u32) != node as u32;
            pool.extend(adjacent.get(node).iter().filter(fresh));
            let edges = pool.len() - start - within.len();
            neighbours.push(Neighbours { start, cliques: within.len(), edges });
            if !keep[node] {
                let joined: usize = within.iter().map(|&c| cliques.get(c as usize).len() - 1).sum();
                queue.insert(node as u32, edges + joined);
            }
        }
        seen.fill(NONE);
        let mut pivots = Lists::default();
        (0..cliques.len()).for_each(|_| pivots.push([]));
        let (parent, outside) = (vec![NONE; cliques.len()], vec![(NONE, 0); cliques.len()]);
        let (front, twins) = (Vec::new(), Vec::new());
        Self { keep, pool, neighbours, cliques, parent, outside, seen, pivots, queue, front, twins }
    }

    /// Collects the neighbours of `pivot` in `front`.
    fn gather(&mut self, pivot: u32, step: u32) {
        let Neighbours { start, cliques, edges } = self.neighbours[pivot as usize];
        let (within, single) = self.pool[start..start + cliques + edges].split_at(cliques);
        self.front.clear();
        self.seen[pivot as usize] = step;
        for list in within.iter().map(|&c| self.cliques.get(c as usize)).chain([single]) {
            for &node in list {
                if std::mem::replace(&mut self.seen[node as usize], step) != step {
                    self.front.push(node);
                }
            }
        }
    }

    /// Eliminates `pivot`, and with it each neighbour that has no neighbour outside `front`.
    fn eliminate(&mut self, pivot: u32, step: u32) {
        let Neighbours { start, cliques, .. } = self.neighbours[pivot as usize];
        for &clique in &self.pool[start..start + cliques] {
            self.parent[clique as usize] = step;
        }
        let mut front = std::mem::take(&mut self.front);
        for &node in &front {
            let Neighbours { start, cliques, .. } = self.neighbours[node as usize];
            for &clique in &self.pool[start..start + cliques] {
                let outside = &mut self.outside[clique as usize];
                if outside.0 != step {
                    *outside = (step, self.cliques.range(clique as usize).len() as u32);
                }
                outside.1 -= 1;
            }
        }
        self.twins.clear();
        self.twins.push(pivot);
        let size = front.len();
        front.retain(|&node| {
            let beyond = self.relink(node, step);
            if self.keep[node as usize] {
                return true;
            }
            self.queue.remove(node);
            if beyond == 0 {
                self.twins.push(node);
                return false;
            }
            // Twice the fill: all pairs of neighbours but those already in the new clique.
            let fill = beyond * (beyond + 2 * (size - 1));
            self.queue.insert(node, (fill as f64).sqrt() as usize);
            true
        });
        self.cliques.push(front.iter().copied());
        self.pivots.push(self.twins.iter().copied());
        self.parent.push(NONE);
        self.outside.push((NONE, 0));
        self.front = front;
    }

    /// Replaces what the clique `step` covers among the neighbours of `node` by that clique.
    /// Returns a bound on its neighbours beyond it.
    fn relink(&mut self, node: u32, step: u32) -> usize {
        let Neighbours { start, cliques, edges } = self.neighbours[node as usize];
        let list = &mut self.pool[start..start + cliques + edges];
        let (mut end, mut beyond) = (0, 0);
        for at in 0..cliques {
            let clique = list[at] as usize;
            if self.parent[clique] == NONE {
                if self.outside[clique].1 == 0 {
                    self.parent[clique] = step;
                } else {
                    beyond += self.outside[clique].1 as usize;
                    list[end] = clique as u32;
                    end += 1;
                }
            }
        }
        let cliques_left = end;
        for at in cliques..list.len() {
            list[end] = list[at];
            end += usize::from(self.seen[list[at] as usize] != step);
        }
        list[end] = list[cliques_left];
        list[cliques_left] = step;
        let edges = end - cliques_left;
        self.neighbours[node as usize] = Neighbours { start, cliques: cliques_left + 1, edges };
        beyond + edges
    }

    /// The steps from `first` on, each subtree together and before its root.
    fn postorder(&self, first: usize) -> Vec<usize> {
        let steps = self.parent.len();
        let mut size = vec![1; steps];
        for step in first..steps {
            if let Some(parent) = size.get(self.parent[step] as usize).copied() {
                size[self.parent[step] as usize] = parent + size[step];
            }
        }
        let (mut order, mut free) = (vec![0; steps - first], vec![0; steps]);
        let mut free_for_roots = order.len();
        for step in (first..steps).rev() {
            let end = free.get_mut(self.parent[step] as usize).unwrap_or(&mut free_for_roots);
            let place = *end - 1;
            *end -= size[step];
            (order[place], free[step]) = (step, place);
        }
        order
    }
}

/// Orders the graph made of `edges` and `cliques`, eliminating no node marked in `keep`, and none
/// with more than `max_kept` such neighbours.
pub(crate) fn eliminate(
    edges: &[(u32, u32)],
    cliques: Lists,
    keep: &[bool],
    max_kept: usize,
) -> Elimination {
    let given = cliques.len();
    let mut graph = Graph::new(edges, cliques, keep);
    let mut stamp = 0;
    while let Some(pivot) = graph.queue.pop() {
        let step = graph.cliques.len() as u32;
        graph.gather(pivot, step);
        if graph.front.len() <= max_kept
            || graph.front.iter().filter(|&&node| keep[node as usize]).count() <= max_kept
        {
            graph.eliminate(pivot, step);
        } else {
            stamp += 1;
            for &node in graph.front.iter().chain([&pivot]) {
                graph.seen[node as usize] = NONE - stamp;
            }
        }
    }

    let steps = graph.postorder(given);
    let mut position = vec![NONE; keep.len()];
    let mut placed = 0;
    for &node in steps.iter().flat_map(|&step| graph.pivots.get(step)) {
        position[node as usize] = placed;
        placed += 1;
    }
    let kept: Vec<u32> = (0..keep.len() as u32).filter(|&n| position[n as usize] == NONE).collect();
    kept.iter().zip(placed..).for_each(|(&node, place)| position[node as usize] = place);

    let (mut fronts, mut widths) = (Lists::default(), Vec::new());
    let mut rows: Vec<u32> = Vec::new();
    for (index, &step) in steps.iter().enumerate() {
        rows.extend(graph.pivots.get(step));
        let below = graph.cliques.get(step);
        // A child whose rows are exactly its parent's joins it, at no cost in fill. So does a narrow one
        // that lacks a few, since a wide panel passes over the rest of the factor only once.
        let joins_parent = steps.get(index + 1).is_some_and(|&next| {
            let size = graph.pivots.get(next).len() + graph.cliques.get(next).len();
            let zeros = if rows.len() < NARROW { below.len() / 8 } else { 0 };
            graph.parent[step] as usize == next && size <= below.len() + zeros
        });
        if !joins_parent {
            let width = rows.len();
            rows.extend(below);
            rows[width..].sort_unstable_by_key(|&node| position[node as usize]);
            fronts.push(rows.drain(..));
            widths.push(width);
        }
    }

    let mut kept_cliques = Lists::default();
    for (clique, &parent) in graph.cliques.iter().zip(&graph.parent) {
        if parent == NONE && !clique.is_empty() {
            kept_cliques.push(clique.iter().copied());
        }
    }
    let kept_edges = kept.iter().flat_map(|&node| {
        let Neighbours { start, cliques, edges } = graph.neighbours[node as usize];
        let single = &graph.pool[start + cliques..start + cliques + edges];
        single.iter().filter(move |&&other| other > node).map(move |&other| (node, other))
    });
    Elimination { kept_edges: kept_edges.collect(), fronts, widths, kept, kept_cliques, position }
}

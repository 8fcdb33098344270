//! Places boxes and routes the arrows between them. Only this module knows graphlay.

use graphlay::{
    CycleStrategy, Direction, Edge, Effort, Graph, GraphBuilder, LayoutOptions, PortSides, Size,
};

/// A width and a height, or a point.
pub type Pair = (f64, f64);

pub struct Route {
    pub points: Vec<Pair>,
    /// The centre of the label.
    pub label: Pair,
}

pub struct Layout {
    pub centres: Vec<Pair>,
    pub routes: Vec<Route>,
    /// The top left corner and the bottom right one.
    pub bounds: [Pair; 2],
}

/// A drawing wider than this would have to be scrolled.
const MOST_WIDTH: f64 = 1400.0;

/// From left to right, or else downward if that is narrower. An arrow is two indices of boxes, and
/// the size of its label.
pub fn layout(boxes: &[Pair], arrows: &[(usize, usize, Pair)]) -> Option<Layout> {
    let size = |&(width, height): &Pair| Size::new(width, height);
    let mut graph = GraphBuilder::new();
    let nodes: Vec<_> = boxes.iter().map(|pair| graph.add_box(size(pair))).collect();
    for (from, to, label) in arrows {
        graph.add_edge(Edge {
            label_size: Some(size(label)),
            ..Edge::new(nodes[*from], nodes[*to])
        });
    }
    let graph = graph.build();
    let width = |layout: &Layout| layout.bounds[1].0 - layout.bounds[0].0;
    let across = towards(&graph, Direction::LeftRight)?;
    if width(&across) <= MOST_WIDTH {
        return Some(across);
    }
    Some(
        towards(&graph, Direction::TopBottom)
            .filter(|down| width(down) < width(&across))
            .unwrap_or(across),
    )
}

fn towards(graph: &Graph, direction: Direction) -> Option<Layout> {
    let mut options = LayoutOptions::layered_default();
    options.direction = direction;
    options.effort = Effort::Thorough;
    options.cycles.strategy = CycleStrategy::FollowFlow;
    options.routing.port_sides = PortSides::Any;
    options.routing.lane_gap = 14.0;
    options.spacing.node_gap = 34.0;
    options.spacing.dummy_gap = 16.0;
    options.spacing.layer_gap = if direction == Direction::LeftRight { 60.0 } else { 40.0 };
    let drawing = graphlay::layout(graph, &options).ok()?;
    let pair = |point: graphlay::Point| (point.x, point.y);
    let route = |edge: &graphlay::EdgeRoute| {
        let points = edge.points.iter().copied().map(pair).collect();
        Some(Route { points, label: pair(edge.label_anchor?) })
    };
    let routes: Vec<_> = drawing.edges.iter().map(route).collect::<Option<_>>()?;
    // The library's bounds hold only the centre of a label.
    let [mut least, mut most] = [drawing.bounds.min, drawing.bounds.max].map(pair);
    for (route, (_, edge)) in routes.iter().zip(graph.edges()) {
        let half = edge.label_size.map_or(0.0, |size| size.width / 2.0);
        least.0 = least.0.min(route.label.0 - half);
        most.0 = most.0.max(route.label.0 + half);
    }
    let centres = drawing.nodes.iter().map(|node| pair(node.center)).collect();
    Some(Layout { centres, routes, bounds: [least, most] })
}

//! Sorts objects into classes, one domain at a time, in time that goes with the domains' members.

use crate::class::Class;

/// Where the class that lies in no domain is.
const ROOT: u32 = 0;

/// A tree of the classes so far. Each is its parent's objects that also lie in one more domain.
pub(crate) struct Partition {
    /// Each object's class.
    classes: Vec<u32>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    domain: u32,
    /// The last to be split from it, or the root.
    child: u32,
}

impl Partition {
    pub fn new(objects: usize) -> Self {
        Self {
            classes: vec![ROOT; objects],
            nodes: vec![Node {
                parent: ROOT,
                domain: u32::MAX,
                child: ROOT,
            }],
        }
    }

    /// Domains come in rising order.
    pub fn split(&mut self, domain: usize, members: &[u32]) {
        let first_new = self.nodes.len() as u32;
        for &object in members {
            let parent = self.classes[object as usize];
            if self.nodes[parent as usize].child < first_new {
                self.nodes[parent as usize].child = self.nodes.len() as u32;
                self.nodes.push(Node {
                    parent,
                    domain: domain as u32,
                    child: ROOT,
                });
            }
            self.classes[object as usize] = self.nodes[parent as usize].child;
        }
    }

    fn domains(&self, mut class: u32) -> Vec<usize> {
        let mut domains = Vec::new();
        while class != ROOT {
            domains.push(self.nodes[class as usize].domain as usize);
            class = self.nodes[class as usize].parent;
        }
        domains.reverse();
        domains
    }

    /// The classes that lie in some domain, in order of their first objects.
    pub fn finish(self, sizes: &[u64]) -> Vec<Class> {
        let (mut places, mut classes) = (foldhash::HashMap::default(), Vec::new());
        for ((&class, &size), object) in self
            .classes
            .iter()
            .zip(sizes)
            .zip(0..)
            .filter(|entry| *entry.0.0 != ROOT)
        {
            let place = *places.entry(class).or_insert(classes.len());
            if place == classes.len() {
                classes.push((class, Vec::new()));
            }
            classes[place].1.push((size, object));
        }
        classes
            .into_iter()
            .map(|(class, sized)| Class::new(self.domains(class), sized))
            .collect()
    }
}

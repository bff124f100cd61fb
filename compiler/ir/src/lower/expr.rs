//! The state of one function's lowering, and the dispatch on kinds of expression.

use moolc_hir::{self as hir, ExprId, ExprKind, Literal, LocalId, Ty, Variable};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::control::LoopExits;
use super::layout::{Base, Concrete, Origin, Slot, Types};
use super::{Instance, World};
use crate::builder::Builder;
use crate::*;

/// The machine values of an expression, or `None` if control does not get past it.
pub type Outcome = Option<Values>;

pub struct Lowering<'w, 'a> {
    pub(super) world: &'w mut World<'a>,
    pub(super) instance: Instance,
    pub b: Builder,
    pub body: &'a hir::Body,
    pub this: Option<Value>,
    /// The locals, and the fields that a spawn has captured.
    pub variables: FxHashMap<Variable, SmallVec<[Var; 2]>>,
    /// The locals that are kept in a record instead.
    pub framed: FxHashMap<Variable, (Value, Slot)>,
    /// The `ref` parameters, which follow the result.
    pub lent: Vec<Variable>,
    pub loops: Vec<LoopExits>,
    /// Inside a spawn, how it reaches fields; spawns within it do likewise.
    pub spawn_mode: Option<hir::SpawnMode>,
}

impl<'w, 'a> Lowering<'w, 'a> {
    pub(super) fn method(world: &'w mut World<'a>, instance: Instance) -> Function {
        let method = &world.program.methods[instance.method];
        let class = &world.program.classes[method.class];
        let class_name = world.layouts.generic_name(&class.name, &instance.type_args);
        let suffix = if instance.held && !method.is_sync { ".locked" } else { "" };
        let site = world.sites.start_of(method.name_span);
        let results = world.result_types(instance.method, &instance.type_args);
        let name = format!("{class_name}.{}{suffix}", method.name);

        let mut this = Lowering::new(world, instance, name, site);
        this.b.function.results = results;
        if !method.is_static {
            let record = this.own_shape();
            this.this = Some(this.b.param(Block::ENTRY, Type::Ref(record)));
        }
        for (local, param) in this.body.locals.keys().zip(&method.params) {
            let types = this.concrete(param.ty).parts();
            let values = this.b.params(Block::ENTRY, &types);
            this.declare(Variable::Local(local), &values);
            this.lent.extend(param.returned.map(|_| Variable::Local(local)));
        }
        if this.world.waiting_methods.contains(&this.instance.method) {
            this.b.caller_site = Some(this.b.param(Block::ENTRY, Type::Int));
        }
        this.open_frame(this.body.root);
        if let Some(result) = this.expr(this.body.root) {
            this.b.site = this.world.sites.start_of(this.body[this.body.root].span.last_byte());
            this.give_back(result);
        }
        this.b.finish()
    }

    pub(super) fn new(
        world: &'w mut World<'a>,
        instance: Instance,
        name: String,
        site: Site,
    ) -> Self {
        Lowering {
            body: world.program.methods[instance.method].body.as_ref().expect("has a body"),
            world,
            instance,
            b: Builder::new(name, site),
            this: None,
            variables: FxHashMap::default(),
            framed: FxHashMap::default(),
            lent: Vec::new(),
            loops: Vec::new(),
            spawn_mode: None,
        }
    }

    pub fn expr(&mut self, id: ExprId) -> Outcome {
        let values = self.at(id, |this| this.evaluate(id));
        values.filter(|_| self.body[id].ty != Ty::NEVER)
    }

    /// An expression that is one machine value.
    pub fn value(&mut self, id: ExprId) -> Option<Value> {
        self.expr(id).map(|values| values[0])
    }

    pub fn exprs(&mut self, ids: &[ExprId]) -> Option<Vec<Values>> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    /// Gives the position of an expression to what `work` emits.
    pub fn at<T>(&mut self, id: ExprId, work: impl FnOnce(&mut Self) -> T) -> T {
        let site = self.world.sites.start_of(self.body[id].span);
        let outer = std::mem::replace(&mut self.b.site, site);
        let outcome = work(self);
        self.b.site = outer;
        outcome
    }

    fn evaluate(&mut self, id: ExprId) -> Outcome {
        let body = self.body;
        let value = match &body[id].kind {
            ExprKind::Literal(literal) => return Some(self.literal(literal, id)),
            ExprKind::This => self.this(),
            ExprKind::Read(variable) => return Some(self.read_or_move(id, *variable)),
            ExprKind::Wrap(inner) | ExprKind::Unwrap(inner) => {
                let values = self.expr(*inner)?;
                let (from, to) = (self.type_of(*inner), self.type_of(id));
                return Some(self.convert(values, from, to));
            }
            ExprKind::ToInterface(inner) => {
                let object = self.value(*inner)?;
                let (class, interface) = (self.type_of(*inner), self.type_of(id));
                self.world.implement(interface.shape(), class.shape());
                object
            }
            ExprKind::IsNull(inner) => self.in_place(*inner, |this, values| {
                let ty = this.type_of(*inner);
                this.is_null(&values, ty)
            })?,
            ExprKind::Unary(op, operand) => self.unary(*op, *operand)?,
            ExprKind::Binary(op, left, right) => return self.binary(id, *op, *left, *right),
            ExprKind::Concat(parts) => self.concat(parts)?,
            ExprKind::List(elements) => self.list(id, elements)?,
            ExprKind::NewMap => {
                let shape = self.type_of(id).shape();
                self.b.constant(Const::Empty(shape), Type::Ref(shape))
            }
            ExprKind::New(args) => self.new_object(id, args)?,
            ExprKind::Call(call) => return self.call(call),
            ExprKind::Builtin(builtin, operands) => return self.builtin(id, *builtin, operands),
            ExprKind::Change(change, place, args) => return self.change(*change, place, args),
            ExprKind::Native(native, args) => return self.native(id, *native, args),
            ExprKind::Let(local, value) => return self.bind(*local, *value),
            ExprKind::Assign(place, value) => return self.assign(place, *value),
            ExprKind::Update(place, op, value) => return self.update(place, *op, *value),
            ExprKind::Block(statements, tail) => {
                self.statements(statements)?;
                return tail.map_or(Some(Values::new()), |tail| self.expr(tail));
            }
            ExprKind::If { .. } | ExprKind::Switch { .. } => return self.choice(id),
            ExprKind::Loop { condition, body, step } => {
                return self.repeat(*condition, *body, *step);
            }
            ExprKind::ForEach { local, list, body } => return self.for_each(*local, *list, *body),
            ExprKind::Spawn(spawn) => return self.spawn(id, spawn),
            ExprKind::Await(condition) => return self.wait_until(*condition),
            ExprKind::Return(result) => {
                let result = self.expr(*result)?;
                self.give_back(result);
                return None;
            }
            ExprKind::Break => return self.leave(|exits| exits.after),
            ExprKind::Continue => return self.leave(|exits| exits.step),
            ExprKind::Error(_) => panic!("a rejected program is being lowered"),
        };
        Some(smallvec![value])
    }

    fn literal(&mut self, literal: &Literal, id: ExprId) -> Values {
        smallvec![match literal {
            Literal::Unit => return Values::new(),
            Literal::Null => {
                let ty = self.type_of(id);
                return self.unset(&ty.parts());
            }
            Literal::Bool(truth) => self.b.bool(*truth),
            Literal::Int(number) => self.b.int(*number),
            Literal::Case(case) => self.b.int((*case).into()),
            Literal::Double(number) => self.b.constant(Const::double(*number), Type::Double),
            Literal::Str(text) => self.world.text(&mut self.b, text),
        }]
    }

    fn bind(&mut self, local: LocalId, value: Option<ExprId>) -> Outcome {
        let values = match value {
            Some(value) => self.expr(value)?,
            None => {
                let ty = self.concrete(self.body.locals[local].ty);
                self.unset(&ty.parts())
            }
        };
        self.declare(Variable::Local(local), &values);
        Some(Values::new())
    }

    fn give_back(&mut self, mut results: Values) {
        let lent: Values = self.lent.clone().into_iter().flat_map(|it| self.read(it)).collect();
        // A `unit` method discards the value of its body.
        results.truncate(self.b.function.results.len() - lent.len());
        results.extend(lent);
        self.b.ret(&results);
    }

    pub fn concrete(&mut self, ty: Ty) -> Concrete {
        self.world.layouts.concrete(ty, &self.instance.type_args)
    }

    pub fn type_of(&mut self, id: ExprId) -> Concrete {
        self.concrete(self.body[id].ty)
    }

    pub fn parts_of(&mut self, id: ExprId) -> Types {
        self.type_of(id).parts()
    }

    pub fn own_shape(&mut self) -> Shape {
        let class = self.world.program.methods[self.instance.method].class;
        self.world.layouts.shape(Origin::Object(class, self.instance.type_args.clone()))
    }

    /// Where there is no receiver, only code that cannot run asks for one.
    pub fn this(&mut self) -> Value {
        self.this.unwrap_or_else(|| {
            let record = self.own_shape();
            self.b.constant(Const::Null, Type::Nullable(record))
        })
    }

    /// Also the parts of `null`.
    pub fn unset(&mut self, types: &[Type]) -> Values {
        let constants = types.iter().map(|&ty| self.world.layouts.data.unset(ty));
        constants.map(|(constant, ty)| self.b.constant(constant, ty)).collect()
    }

    /// Between `T` and `T?`, in either direction.
    pub fn convert(&mut self, mut values: Values, from: Concrete, to: Concrete) -> Values {
        match (from.has_flag(), to.has_flag()) {
            (false, true) => values.insert(0, self.b.bool(true)),
            (true, false) => drop(values.remove(0)),
            _ => {}
        }
        values
    }

    pub fn is_null(&mut self, values: &[Value], ty: Concrete) -> Value {
        if !ty.optional {
            return self.b.bool(false);
        }
        let null = self.unset(&ty.parts()[..1]);
        self.b.compare(Cond::Eq, values[0], null[0])
    }

    /// A string or scalar that prints as these values do.
    pub fn printable(&mut self, values: &[Value], ty: Concrete) -> Value {
        match ty.base {
            Base::Unit => self.world.text(&mut self.b, "unit"),
            Base::Enum(id) => {
                self.b.value(Op::Call(self.world.case_names(id)), values, Type::STRING)
            }
            _ => values[0],
        }
    }
}

impl World<'_> {
    pub(super) fn text(&mut self, b: &mut Builder, text: &str) -> Value {
        b.constant(Const::Str(self.layouts.string(text)), Type::STRING)
    }
}

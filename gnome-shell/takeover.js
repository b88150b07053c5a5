// SPDX-License-Identifier: MIT
//
// All that reaches into the shell's BrightnessManager, whose private members are the same from 49.0
// to 51. The manager has a scale for each monitor with a backlight, and one for all of them.

import {InjectionManager} from 'resource:///org/gnome/shell/extensions/extension.js';
import * as Main from 'resource:///org/gnome/shell/ui/main.js';

/**
 * @param {object} scale - of a logical monitor, which is several monitors in a mirror
 * @returns {object|undefined} the built-in one
 */
function panelOf(scale) {
    return scale.monitor.get_monitors().find(m => m.is_builtin() && m.get_backlight());
}

export class Takeover {
    /**
     * @param {function(string, number): void} ask - is told what a person does
     * @param {function(boolean, boolean, number): void} tell - is told whether the shell asks,
     *     whether it dims, and how many percent its automatic brightness adds
     */
    constructor(ask, tell) {
        this._ask = ask;
        this._tell = tell;
        this._manager = Main.brightnessManager;
        this._injections = new InjectionManager();
        this._manager.connectObject('changed', () => this._findScale(), this);
        this._findScale();
    }

    /** @returns {void} */
    destroy() {
        this._manager.disconnectObject(this);
        this._scale?.disconnectObject(this);
        this._injections.clear();
    }

    /** @returns {void} */
    engage() {
        this._engaged = true;
        this._told = null;
        this._report();
    }

    /**
     * The shell goes on from the level that is on the screen.
     *
     * @returns {void}
     */
    release() {
        if (!this._engaged)
            return;
        this._engaged = false;
        this._value = undefined;
        if (this._scale) {
            this._scale._currentBacklightBrightness = -1;
            this._resync();
        }
        this._report();
    }

    /**
     * @param {number|undefined} value - for the slider, from 0 to 1
     * @returns {void}
     */
    show(value) {
        this._value = value;
        if (!this._engaged || !this._scale || value === undefined)
            return;
        this._showing = this._manager._inhibitUpdates = true;
        this._scale.value = value;
        this._showing = this._manager._inhibitUpdates = false;
        this._resync();
    }

    /**
     * Passes the panel's value on to the main slider and the saved level, with no bar on screen.
     *
     * @returns {void}
     */
    _resync() {
        this._scale._scaleChanged = true;
        this._manager._sync({showOSD: false});
    }

    /** @returns {void} */
    _report() {
        const {dimming, autoBrightnessTarget: target} = this._manager;
        const facts = this._engaged && this._patched
            ? [true, dimming, target < 0 ? 0 : 100 * (target - 0.5)]
            : [false, false, 0];

        if (`${facts}` !== this._told)
            this._tell(...facts);
        this._told = `${facts}`;
    }

    /** @returns {void} */
    _hearValue() {
        if (!this._engaged || this._showing)
            return;
        this._value = this._scale.value;
        if (!this._stepping)
            this._ask('slider', 100 * this._value);
    }

    /**
     * The shell makes its scales anew at each change of monitors, from its saved levels.
     *
     * @returns {void}
     */
    _findScale() {
        const {scales} = this._manager;

        if (!this._patched && scales.length > 0)
            this._patch(Object.getPrototypeOf(scales[0]));
        this._scale?.disconnectObject(this);
        this._scale = scales.find(panelOf);
        this._scale?.connectObject('notify::value', () => this._hearValue(), this);
        this.show(this._value);
        this._report();
    }

    /**
     * @param {object} monitorScale - the prototype, which only a live scale leads to
     * @returns {void}
     */
    _patch(monitorScale) {
        const takeover = this;
        const manager = Object.getPrototypeOf(this._manager);
        const override = (...args) => this._injections.overrideMethod(...args);

        // The original writes back each level that it sees, rounded down. This has none to write.
        override(monitorScale, '_setRelativeBrightness', () => function (backlight, share) {
            const {brightnessMin: min, brightnessMax: max} = backlight;

            if (!takeover._engaged || backlight !== panelOf(this)?.get_backlight())
                backlight.brightness = Math.round(min + (max - min) * share);
        });
        override(monitorScale, 'syncWithBacklight', original => function () {
            return !(takeover._engaged && panelOf(this)) && original.call(this);
        });
        for (const [name, steps] of [['stepUp', 1], ['stepDown', -1]]) {
            override(Object.getPrototypeOf(monitorScale), name, original => function () {
                const {_engaged: engaged, _scale: scale} = takeover;

                takeover._stepping = true;
                original.call(this);
                takeover._stepping = false;
                // Even with the slider at its end, paneld may have further to go.
                if (engaged && scale && (this === scale || this === takeover._manager.globalScale))
                    takeover._ask('key', steps);
            });
        }
        override(manager, '_sync', original => function (...args) {
            original.apply(this, args);
            takeover._report();
        });
        if (manager._setState) {
            override(manager, '_setState', original => function (values) {
                original.call(this, values.map(value => takeover._onShellsScale(value)));
            });
        }
        this._patched = true;
    }

    /**
     * From 51 the shell writes its saved level at a login, before any extension runs. So that has
     * to be a share of the backlight, as without paneld, and not the slider's position.
     *
     * @param {{id: object, brightness: number}} value - that the shell is about to save
     * @returns {{id: object, brightness: number}} what it saves
     */
    _onShellsScale(value) {
        const panel = this._engaged && this._scale && panelOf(this._scale);

        if (!panel || panel.get_connector() !== value.id._connector)
            return value;
        return {...value, brightness: this._scale._getRelativeBrightness(panel.get_backlight())};
    }
}

// SPDX-License-Identifier: MIT
//
// While paneld-agent has it engaged, GNOME Shell asks for the built-in panel's level and does not
// write it. It runs on the lock screen too, where the keys still work.

import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import Meta from 'gi://Meta';

import {Extension} from 'resource:///org/gnome/shell/extensions/extension.js';

import {Takeover} from './takeover.js';

const PATH = '/org/paneld/shell';
const INTERFACE = `<node><interface name="org.paneld.Shell1">
  <method name="Engage"><arg name="without_input_ms" type="u" direction="in"/></method>
  <method name="Release"/>
  <method name="SetSlider"><arg name="percent" type="d" direction="in"/></method>
  <signal name="Ready"/>
  <signal name="NoInput"/>
  <signal name="Asked"><arg name="control" type="s"/><arg name="value" type="d"/></signal>
  <signal name="Changed">
    <arg name="asks" type="b"/><arg name="dims" type="b"/><arg name="offset" type="d"/>
  </signal>
</interface></node>`;

export default class AskPaneld extends Extension {
    /** @returns {void} */
    enable() {
        this._bus = Gio.DBusExportedObject.wrapJSObject(INTERFACE, this);
        this._takeover = new Takeover(
            (...values) => this._bus.emit_signal('Asked', new GLib.Variant('(sd)', values)),
            (...values) => this._bus.emit_signal('Changed', new GLib.Variant('(bbd)', values)));
        this._bus.export(Gio.DBus.session, PATH);
        this._bus.emit_signal('Ready', null);
        this._files = this.dir.monitor_directory(Gio.FileMonitorFlags.NONE, null);
        this._files.connectObject('changed', () => this._leaveIfRemoved(), this);
    }

    /** @returns {void} */
    disable() {
        this.Release();
        this._takeover.destroy();
        this._bus.unexport();
        this._files.disconnectObject(this);
        this._files.cancel();
    }

    /**
     * Lasts until Release(), or until the caller leaves the bus.
     *
     * @param {number[]} args - the time without input that the agent wants to hear of
     * @param {Gio.DBusMethodInvocation} call - which names the agent
     * @returns {void}
     */
    EngageAsync([withoutInputMs], call) {
        this._stopWatching();
        this._agentWatch = Gio.DBus.session.watch_name(call.get_sender(),
            Gio.BusNameWatcherFlags.NONE, null, () => this.Release());
        // Mutter's own watch on the bus is silent while a video plays. This one came in 50.
        this._idleWatch = global.backend.get_core_idle_monitor().add_idle_watch_full?.(
            withoutInputMs, () => this._bus.emit_signal('NoInput', null),
            Meta.IdleMonitorWatchFlags.UNINHIBITABLE);
        this._takeover.engage();
        call.return_value(null);
    }

    /** @returns {void} */
    Release() {
        this._stopWatching();
        this._takeover.release();
    }

    /**
     * @param {number} percent - paneld's brightness
     * @returns {void}
     */
    SetSlider(percent) {
        this._takeover.show(percent / 100);
    }

    /** @returns {void} */
    _stopWatching() {
        if (this._agentWatch)
            Gio.DBus.session.unwatch_name(this._agentWatch);
        if (this._idleWatch)
            global.backend.get_core_idle_monitor().remove_watch(this._idleWatch);
        this._agentWatch = this._idleWatch = 0;
    }

    /**
     * A package cannot reach into a session. So once its files are gone, the extension takes back
     * what paneld-agent did to turn it on.
     *
     * @returns {void}
     */
    _leaveIfRemoved() {
        if (this.dir.get_child('metadata.json').query_exists(null))
            return;

        const enabled = global.settings.get_strv('enabled-extensions');
        const mark = GLib.build_filenamev([GLib.get_user_state_dir(), 'paneld-extension-enabled']);

        GLib.unlink(mark);
        global.settings.set_strv('enabled-extensions', enabled.filter(id => id !== this.uuid));
    }
}
